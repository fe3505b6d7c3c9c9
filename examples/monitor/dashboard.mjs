// crowd-status check examples/monitor/dashboard.mjs
export default function (app) {
  app.init({ interval: 120 });
  app.initDashboard((dashboard) => {
    dashboard.cluster("tools", { hosts: { here: { modules: { v8: {} }, handlers: { main: { type: "versions" } } } } });
    dashboard.handler("versions", {
      steps: [
        {
          fn: async () => process.versions,
          options: {
            actions: [{ id: "pick", fn: ({ data }) => ({ version: data.v8 }) }],
            finalizes: [
              {
                id: "report",
                fn: ({ data, cluster, host, dashboard }) =>
                  dashboard.updateModule({ clusterId: cluster.id, hostId: host.id, moduleId: "v8", data }),
              },
            ],
          },
        },
      ],
    });
  });
}
