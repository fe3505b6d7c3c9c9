import { createServer } from "node:net";
import dns2 from "dns2";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { certificate } from "../../../test/support/certificate.js";
import { configFile, runCase } from "../../../test/support/monitor.js";
import { closeServers, freePort, hang, listen, serve } from "../../../test/support/servers.js";

afterEach(closeServers);

const host = "127.0.0.1";

test("net/tcp tells an open port from a closed one", async () => {
  expect(await runCase("net/tcp", { host, port: (await listen(createServer())).port })).toMatchObject({ status: "OK" });
  expect(await runCase("net/tcp", { host, port: await freePort() })).toMatchObject({
    status: "ERROR",
    error: "Connection refused",
  });
});

test.each([
  [90, {}, "OK", undefined],
  [5, {}, "WARN", "below 14 d"],
  [5, { error: { validFor: "1 week" } }, "ERROR", "below 7 d"],
  [-1, {}, "ERROR", "CERT_HAS_EXPIRED"],
  [90, { servername: "other.test" }, "ERROR", "ERR_TLS_CERT_ALTNAME_INVALID"],
  [90, { ca: undefined }, "ERROR", "SELF_SIGNED"],
])("net/tls judges a certificate with %i days left and %j as %s", async (days, data, status, error) => {
  const tls = await certificate(days);
  const { port } = await serve(hang, { tls });
  const record = await runCase("net/tls", { host, port, ca: configFile({ "ca.pem": tls.cert }), ...data });
  expect([record.status, record.error]).toEqual([status, error && expect.stringContaining(error)]);
});

test("net/tls gives up on a port that never shakes hands", async () => {
  const { port } = await listen(createServer());
  expect(await runCase("net/tls", { host, port }, { timeout: 200 })).toMatchObject({
    status: "ERROR",
    error: "No answer within 200 ms",
  });
});

test.each([
  [{ name: "a.test", expect: "192.0.2.1" }, "OK", undefined],
  [{ name: "a.test", expect: "192.0.2.9" }, "ERROR", "a.test has A 192.0.2.1, and not 192.0.2.9"],
  [{ name: "a.test", type: "mx", expect: "Mail.a.test." }, "OK", undefined],
  [{ name: "none.test" }, "ERROR", "DNS lookup of none.test failed: no such name"],
  [{ name: "silent.test" }, "ERROR", "DNS lookup of silent.test failed: no answer in time"],
])("net/dns judges %j as %s", async (data, status, error) => {
  const server = dns2.createUDPServer((request, send) => {
    const [question] = request.questions;
    const response = dns2.Packet.createResponseFromRequest(request);
    if (question.name === "a.test")
      response.answers.push({ ...question, ttl: 1, address: "192.0.2.1", exchange: "mail.a.test", priority: 1 });
    else response.header.rcode = 3;
    if (question.name !== "silent.test") send(response);
  });
  await server.listen(0, host);
  onTestFinished(() => server.close());
  const record = await runCase("net/dns", { ...data, server: `${host}:${server.address().port}` }, { timeout: 1000 });
  expect([record.status, record.error]).toEqual([status, error]);
});
