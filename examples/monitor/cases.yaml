# crowd-status check examples/monitor/cases.yaml
host:
  title: This machine
  tags: local
  interval: 5 min

host.memory:
  title: Memory
  test: linux/memory
  data:
    warn: { percent: 5% }

host.disk:
  title: Root disk
  test: linux/disk
  data:
    mount: /
    warn: { minFree: 1 GiB }
    error: { minFree: 200 MiB }

host.clock:
  title: A test of your own
  test: ./clock.mjs
  cron: "0 * * * *"
  data: { notBefore: 2026 }
