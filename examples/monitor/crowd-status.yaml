# A whole monitor. Put it beside a site made by `crowd-status init site`, and run `crowd-status monitor`.
name: Frankfurt
site: ./site
interval: 60s

alerters:
  ops: { type: webhook, url: "${OPS_HOOK}" }
alerts: { to: [ops], after: 2 }

cases:
  host.disk:
    title: Disk space
    test: linux/disk
    data: { mount: / }
    alerts: { on: degraded }
