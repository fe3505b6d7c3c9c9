# crowd-status check examples/monitor/clusters.yaml
clusters:
  tools:
    display: Tools
    hosts:
      here:
        display: This machine
        modules:
          node:
            display: Node
            version: { command: node --version }
            available: 24.0.0
