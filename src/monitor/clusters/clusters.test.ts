import { afterEach, expect, test, vi } from "vitest";
import { configFile, outcomes, run } from "../../../test/support/monitor.js";
import { closeServers, freePort, hang, json, reply, routes, serve } from "../../../test/support/servers.js";
import { compareVersions } from "../model/versions.js";

afterEach(closeServers);

function dashboardWith(steps) {
  const config = (app) => {
    app.init({ interval: 120, port: 3000 });
    app.initDashboard((dashboard) => {
      for (const [id, step] of Object.entries(steps)) dashboard.handler(id, { steps: [step] });
      const handlers = Object.fromEntries(Object.keys(steps).map((type) => [type, { type }]));
      dashboard.cluster("live", {
        hosts: {
          one: { hostname: "127.0.0.1", timeout: 1000, modules: { backend: {} }, handlers },
          off: { disabled: true, handlers },
        },
      });
    });
  };
  return run(config);
}

test("a step's request feeds its actions in a chain, and then its finalizers", async () => {
  const finalize = ({ data, cluster, host, dashboard }) => {
    for (const moduleId of ["backend", "unknown"])
      dashboard.updateModule({ clusterId: cluster.id, hostId: host.id, moduleId, data, states: { started: true } });
  };
  const actions = [
    { id: "a", fn: ({ data }) => ({ ...data, build: 41 }) },
    { id: "b", fn: async ({ data }) => ({ ...data, available: { release: "1.3.4-42" } }) },
  ];
  const runner = await dashboardWith({
    main: {
      fn: async ({ options }) => ({ version: options.version }),
      options: { version: "1.3.4", actions, finalizes: [{ id: "f", fn: finalize }] },
    },
  });
  expect(runner.report("list")["clusters.live.one.main"].result.modules).toMatchObject([
    { module: "backend", version: "1.3.4", build: "41", states: { started: true } },
  ]);
  expect(runner.console()).toContain("backend 1.3.4-41 (1.3.4-42 available)");
});

test("the http request gives an array as long as its input, whatever fails", async () => {
  const { port } = await serve(routes({ "/a": reply(200, "A"), "/hang": hang }, reply(500, "B")));
  const requests = [
    { port, path: "/a" },
    { host: "127.0.0.1", port: await freePort() },
    { port, path: "/hang" },
    { port, path: "/b" },
  ];
  const action = vi.fn();
  const runner = await dashboardWith({ main: { type: "http", options: { requests, actions: [{ fn: action }] } } });
  expect(action).toHaveBeenCalledWith({
    data: ["A", { error: "Connection refused" }, { error: "No answer within 800 ms" }, "B"],
  });
  expect(outcomes(runner)).toEqual({ "clusters.live.one.main": "WARN 2 of 4 requests failed: Connection refused" });
});

test("a request or action that throws or hangs costs only its own case", async () => {
  const [fail, wait, fine] = [() => Promise.reject(new Error("No")), () => new Promise(() => {}), () => 1];
  const acting = (fn) => ({ fn: fine, options: { actions: [{ fn }] } });
  const runner = await dashboardWith({
    a: { fn: fail },
    b: { fn: wait },
    c: acting(fail),
    d: acting(wait),
    e: acting(fine),
  });
  expect(Object.values(outcomes(runner)).map((text) => text.split(" ")[0])).toEqual([
    "ERROR",
    "ERROR",
    "NODATA",
    "NODATA",
    "OK",
  ]);
});

test("in YAML, versions need no code", async () => {
  const { url } = await serve(routes({ "/": json({ app: { version: "1.9" } }), "/down": reply(502) }));
  const runner = await run(
    configFile({
      "c.yaml": `
clusters:
  live:
    hosts:
      one:
        modules:
          app: { version: { url: "${url}", propertyName: app.version }, available: 1.10 }
          node: { version: { command: ["${process.execPath}", --version] }, available: 1.0.0 }
          typo: { version: { url: "${url}", propertyName: app.v } }
          down: { version: { url: "${url}/down" } }`,
    }),
  );
  expect(runner.console()).toContain("app 1.9 (1.10 available)");
  expect(runner.console()).toContain(`node ${process.version}\n`);
  expect(Object.values(outcomes(runner)).slice(2)).toEqual([
    "NODATA No version: the reply has no single value at app.v",
    "ERROR Unreachable: HTTP 502",
  ]);
});

test.each([
  ["1.9", "1.10", -1],
  ["1.3.4-42", "1.3.4-41", 1],
  ["2.0.0-rc1", "2.0.0", -1],
  ["1.1.1", "1.1.1w", -1],
  ["v1.2", "1.2.0+build5", 0],
  ["3fa9c1d", "9be0442", undefined],
])("%s against %s is %s", (a, b, order) => {
  expect([compareVersions(a, b), compareVersions(b, a)]).toEqual([order, order && -order]);
});
