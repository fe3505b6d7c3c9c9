name: Bern
site: ./site
baseURL: http://127.0.0.1:18461/
interval: 6h
alerters:
  ops: { type: webhook, url: "http://127.0.0.1:18462/webhook" }
  pager: { type: ./forward.mjs, to: "http://127.0.0.1:18462/pager" }
stores:
  - { type: influx, url: "http://127.0.0.1:18462/influx-a", org: example, bucket: first, token: not-a-secret }
  - { type: influx, url: "http://127.0.0.1:18462/influx-b", org: example, bucket: second, token: not-a-secret }
  - { type: ./forward.mjs, to: "http://127.0.0.1:18462/archive" }
cases:
  partner: { title: Partner, test: web/http, public: true, tags: [sales], data: { url: "http://127.0.0.1:18462/partner" } }
  admin: { title: Admin, test: web/http, data: { url: "http://127.0.0.1:18462/admin" } }
clusters:
  production:
    display: Production
    public: true
    alerts: none
    hosts:
      web1:
        modules:
          shop: { version: { url: "http://127.0.0.1:18462/versions/1.4.0" }, available: 1.5.0 }
      web2:
        modules:
          shop: { version: { url: "http://127.0.0.1:18462/versions/1.5.0" }, available: 1.5.0 }
