import { describe, expect, test } from "vitest";
import { certificate } from "../support/certificate.js";
import { ENGINES, useEngine } from "../support/engines.js";
import { harness, round, summary } from "../support/harness.js";
import {
  CORS,
  delayed,
  endless,
  hang,
  image,
  json,
  jsonp,
  pathOf,
  refusedURL,
  reply,
  reset,
  routes,
  script,
  serve,
  withFavicon,
} from "../support/servers.js";

const TYPES = ["workaround", "request", "JSON", "JSONP"];
const GOOD = { status: "good" };

const pageOf = (type, url, more = {}) => ({
  url,
  type,
  timeout: 3000,
  ...(type.startsWith("JSON") && { statusAPI: { url } }),
  ...more,
});
const api =
  (code, headers = {}) =>
  (request, response) =>
    (request.url.includes("callback=") ? jsonp(GOOD, code, headers) : json(GOOD, code, headers))(request, response);
const redirect =
  (to, headers = {}) =>
  (request, response) =>
    reply(302, "", { Location: to + new URL(request.url, "http://localhost").search, ...headers })(request, response);
const at = async (handler, options = {}) => `${(await serve(handler, options)).url}/`;
const all = (verdict) => TYPES.map(() => verdict);

const UNREADABLE = ["online responding", "unknown unreadable", "unknown unreadable"];
const READABLE = ["online http", "online http", "online reported", "online reported"];

/** A server, and the verdict of each check type for it. */
const TABLE = [
  ["200", () => at(withFavicon(api(200))), [...UNREADABLE, "online reported"]],
  ["200 with no favicon", () => at(routes({ "/": api(200) })), [...UNREADABLE, "online reported"]],
  ["200 with CORS", () => at(api(200, CORS)), READABLE],
  ["503 with CORS", () => at(api(503, CORS)), all("offline http")],
  ["404 with CORS", () => at(reply(404, "", CORS)), ["offline http", "offline http", "unknown http", "unknown http"]],
  ["401 with CORS", () => at(reply(401, "", CORS)), ["online http", "offline http", "unknown http", "unknown http"]],
  ["503 for every path, which looks healthy", () => at(reply(503)), [...UNREADABLE, "unknown unreadable"]],
  ["a refused connection", refusedURL, all("offline unreachable")],
  ["a reset connection", () => at(reset), all("offline unreachable")],
  ["no such host", async () => "http://no-such-host.invalid/", all("offline unreachable")],
  ["a bad certificate", async () => at(api(200, CORS), { tls: await certificate() }), all("offline unreachable")],
  ["no answer", () => at(hang), all("offline timeout")],
  [
    "a blocking resource policy, which looks dead",
    () => at(api(200, { "Cross-Origin-Resource-Policy": "same-origin" })),
    all("offline unreachable"),
  ],
  ["a redirect", async () => at(redirect(await at(api(200)))), [...UNREADABLE, "online reported"]],
  ["a redirect with CORS", async () => at(redirect(await at(api(200, CORS)), CORS)), READABLE],
  ["a redirect to a dead host", async () => at(redirect(await refusedURL(), CORS)), all("offline unreachable")],
  ["a redirect loop", () => at(redirect("/", CORS)), all("offline unreachable")],
  ["a slow answer", () => at(delayed(1700, api(200))), [...UNREADABLE, "online reported"]],
  [
    "a body that never ends",
    () => at(endless({ ...CORS, "Content-Type": "text/plain" })),
    ["online http", "online http", "offline timeout", "offline timeout"],
  ],
];

describe.each(Object.keys(ENGINES))("%s", (name) => {
  const browser = useEngine(name);
  const { check } = browser;
  const faviconWasSeen = async (server) => {
    await expect.poll(() => server.requests.some((request) => pathOf(request) === "/favicon.ico")).toBe(true);
    expect(await check()).toEqual(["online responding"]);
  };

  test.each(TABLE)("judges %s", async (_name, start, expected) => {
    const url = await start();
    expect(await check(...TYPES.map((type) => pageOf(type, url)))).toEqual(expected);
  });

  test("an answer slower than `slow` is degraded", async () => {
    const url = await at(delayed(300, api(200, CORS)));
    expect(await check(...TYPES.map((type) => pageOf(type, url, { slow: 200 })))).toEqual(all("degraded slow"));
  });

  test("a named image decides, and a cached one does not outlive its server", async () => {
    const pictures = await serve(image({ "Cache-Control": "max-age=86400" }));
    const page = { url: await at(reply(200)), image: `${pictures.url}/logo.png` };
    expect(await check(page)).toEqual(["online image-loaded"]);
    await pictures.close();
    expect(await check()).toEqual(["offline image-failed"]);
  });

  test("a cached page and favicon do not outlive their server", async () => {
    const server = await serve(image({ "Cache-Control": "max-age=86400" }));
    await check({ url: server.url });
    await faviconWasSeen(server);
    await server.close();
    expect(await check()).toEqual(["offline unreachable"]);
  });

  test("a favicon neither hides a hung application nor holds up a healthy one", async () => {
    const server = await serve(withFavicon(hang));
    expect(await check({ url: server.url, timeout: 1000 })).toEqual(["offline timeout"]);
    server.handler = routes({ "/favicon.ico": hang }, reply(200));
    // The test would time out if the verdict waited for the favicon.
    expect(await check({ url: server.url, timeout: 600_000 })).toEqual(["online responding"]);
  });

  test("a favicon that stops loading means a likely error page, until it is back", async () => {
    const server = await serve(withFavicon(reply(200)));
    await check({ url: server.url });
    await faviconWasSeen(server);
    server.handler = reply(502);
    expect(await check()).toEqual(["degraded maybe-error-page"]);
    server.handler = withFavicon(reply(200));
    expect(await check()).toEqual(["online responding"]);
  });

  test("a page that stops being readable means a likely error page, on a later visit too", async () => {
    const server = await serve(api(200, CORS));
    const pages = TYPES.map((type) => pageOf(type, server.url));
    await check(...pages);
    server.handler = reply(502);
    browser.tab = await browser.engine.open(await browser.tab.evaluate("location.href"));
    expect(await check(...pages)).toEqual(all("degraded maybe-error-page"));
  });

  test("a refresh costs one request with CORS and two without, for any number of identical pages", async () => {
    const [open, closed] = [await serve(withFavicon(reply(200, "", CORS))), await serve(withFavicon(reply(200)))];
    await check({ url: open.url }, { url: open.url }, { url: closed.url }, { url: closed.url });
    await expect.poll(() => closed.requests.length).toBe(3);
    await check();
    open.requests.length = closed.requests.length = 0;
    await check();
    expect(open.requests.map(pathOf)).toEqual(["/"]);
    expect(closed.requests.map(pathOf).sort()).toEqual(["/", "/favicon.ico"]);
  });

  test("one failure of a page that was online is tried again", async () => {
    const server = await serve(reply(200, "", CORS));
    await check({ url: server.url });
    server.handler = (request, response) => {
      server.handler = reply(200, "", CORS);
      reply(503, "", CORS)(request, response);
    };
    expect(await check()).toEqual(["online http"]);
    expect(server.requests).toHaveLength(3);
  });

  test("a fetch has its URL as written, and no cookie or referrer", async () => {
    const server = await serve(reply(200));
    await browser.tab.evaluate('document.cookie = "session=1"');
    await check({ url: `${server.url}/a?sig=x%2Fy&b` });
    const sent = server.requests.filter((request) => pathOf(request) === "/a");
    expect(sent.map(({ method, url, headers }) => [method, url, headers.cookie, headers.referer])).toEqual(
      Array(2).fill(["GET", "/a?sig=x%2Fy&b", undefined, undefined]),
    );
  });

  // A request waits for as long as its sign-in dialog is open, so a prompt would make this test time out.
  test.each(["another port", "the page's own origin"])("Basic auth on %s opens no sign-in dialog", async (where) => {
    const challenge = reply(401, "", { "WWW-Authenticate": 'Basic realm="staff"' });
    const site = await serve(routes({ "/locked": challenge }, harness()));
    const sibling = await serve(challenge);
    browser.tab = await browser.engine.open(site.url);
    const url = `${where === "another port" ? sibling.url : site.url}/locked`;
    const patient = { timeout: 600_000 };
    // Firefox asks for these two from another origin however they are loaded. docs/checks.md says so, and doctor warns.
    const cannotBeHelped = ({ type, credentials }) =>
      name === "Firefox" && where === "another port" && (type === "JSONP" || credentials);
    const pages = TYPES.flatMap((type) =>
      [false, true].map((credentials) => pageOf(type, url, { ...patient, credentials })),
    );
    const verdicts = await check(...pages.filter((page) => !cannotBeHelped(page)), {
      url: await at(reply(200)),
      image: url,
      ...patient,
    });
    expect(verdicts.at(-1)).toBe("offline image-failed");
  });

  test("a favicon that goes behind Basic auth opens no sign-in dialog", async () => {
    const server = await serve(withFavicon(reply(200)));
    await check({ url: server.url, timeout: 600_000 });
    await faviconWasSeen(server);
    server.handler = reply(401, "", { "WWW-Authenticate": 'Basic realm="staff"' });
    expect(await check()).toEqual(["degraded maybe-error-page"]);
  });

  test("credentials: true sends the visitor's cookies, and a missing login is no outage", async () => {
    let code = 200;
    const url = await at((request, response) => {
      const allowed = {
        "Access-Control-Allow-Origin": request.headers.origin,
        "Access-Control-Allow-Credentials": "true",
      };
      const isLoggedIn = request.headers.cookie?.includes(`login=${request.socket.localPort}`);
      json(isLoggedIn ? GOOD : {}, isLoggedIn ? code : 401, request.headers.origin ? allowed : {})(request, response);
    });
    const pages = [pageOf("JSON", url), ...["JSON", "request"].map((type) => pageOf(type, url, { credentials: true }))];
    expect(await check(...pages)).toEqual(["unknown http", "unknown login", "unknown login"]);
    await browser.tab.evaluate(`document.cookie = "login=${new URL(url).port}"`);
    expect(await check()).toEqual(["unknown http", "online reported", "online http"]);
    code = 503;
    expect(await check()).toEqual(["unknown http", "offline http", "offline http"]);
  });

  test("a readable redirect to another origin is named", async () => {
    const login = await serve(reply(200, "", CORS));
    const { verdicts } = await round(browser.tab, [{ pages: [{ url: await at(redirect(`${login.url}/in`, CORS)) }] }]);
    expect(verdicts).toMatchObject([{ status: "online", redirect: login.url }]);
  });

  test("a download stops once the verdict is known", async () => {
    const server = await serve(endless());
    expect(await check({ url: server.url, expect: { text: "<p>" } })).toEqual(["online http"]);
    await expect.poll(() => server.requests[0].socket.destroyed).toBe(true);
  });

  test("0 and false are values, and a missing property is unknown", async () => {
    const url = await at(json({ a: { z: 0, b: false } }));
    const rule = (propertyName, upValue) => ({ url, type: "JSON", statusAPI: { url, propertyName, upValue } });
    const { verdicts } = await round(browser.tab, [
      { pages: [rule("a.z", 0), rule(["a", "b"], false), rule("a.nope", 0)] },
    ]);
    expect(verdicts.map(({ status }) => status)).toEqual(["online", "online", "unknown"]);
    expect(verdicts[2].message).toContain("a.nope");
  });

  test("a reply is read in its charset", async () => {
    const inCharset = (text, type) => at(reply(200, Buffer.from(text, "latin1"), { ...CORS, "Content-Type": type }));
    const page = pageOf("request", await inCharset("<meta charset=koi8-r>\xe4\xc1", "text/html"), {
      expect: { text: "Да" },
    });
    const url = await inCharset('{"status":"\xc4\xe0"}', "application/json; charset=windows-1251");
    const status = pageOf("JSON", url, { statusAPI: { url, upValue: "Да" } });
    expect(await check(page, status)).toEqual(["online http", "online reported"]);
  });

  test("an expected redirect is not followed, and its code is not claimed", async () => {
    const url = await at(redirect(await refusedURL(), CORS));
    const expecting = (type, status) => pageOf(type, url, { expect: { status } });
    expect(
      await check(expecting("workaround", 302), expecting("request", 302), expecting("request", "200-399")),
    ).toEqual(["online responding", "unknown unreadable", "offline unreachable"]);
  });

  test("a reply over 2 MB is refused", async () => {
    const big = { status: "good", padding: "x".repeat(2_100_000) };
    const pages = [pageOf("JSON", await at(json(big))), pageOf("JSONP", await at(jsonp(big)))];
    expect(await check(...pages)).toEqual(["unknown too-large", "unknown too-large"]);
  });

  test("a JSONP script reaches neither the page nor its storage", async () => {
    await browser.tab.evaluate("localStorage.secret = document.cookie = 'secret=1'");
    const reach = ["parent.document.title", "localStorage.secret", "document.cookie"]
      .map((expression) => `try { if (${expression}) reached++ } catch {}`)
      .join(";");
    const url = await at(script(`let reached = 0; ${reach}; my.report({ reached })`));
    const statusAPI = { url, callback: "my.report", propertyName: "reached", upValue: 0 };
    expect(await check({ url, type: "JSONP", statusAPI })).toEqual(["online reported"]);
  });

  test("a JSONP script that throws or calls nothing is unknown", async () => {
    const urls = [await at(script("other({})")), await at(script("1"))];
    expect(await check(...urls.map((url) => pageOf("JSONP", url)))).toEqual(["unknown bad-reply", "unknown bad-reply"]);
  });

  test("a URL that cannot be checked is unknown, and is not requested", async () => {
    const site = await serve(harness());
    const healthy = await serve(reply(200, "", CORS));
    browser.tab = await browser.engine.open(site.url);
    site.requests.length = 0;
    const urls = ["example.test", "irc://127.0.0.1/room", healthy.url.replace("//", "//me:secret@"), healthy.url];
    expect(await check(...urls.map((url) => ({ url })))).toEqual([
      "unknown invalid-page",
      "unknown scheme",
      "unknown scheme",
      "online http",
    ]);
    expect(site.requests).toEqual([]);
  });

  test("a Content-Security-Policy block is unknown", async () => {
    browser.tab = await browser.engine.open(
      (await serve(harness({ "Content-Security-Policy": "default-src 'self'" }))).url,
    );
    const url = await at(api(200, CORS));
    expect(await check(...TYPES.map((type) => pageOf(type, url)))).toEqual(all("unknown csp"));
  });

  test("a blocked image or script is unknown too", async () => {
    const policy = "img-src 'self'; script-src 'self' 'unsafe-inline'";
    browser.tab = await browser.engine.open((await serve(harness({ "Content-Security-Policy": policy }))).url);
    const url = await at(withFavicon(api(200)));
    const pages = [{ url, image: `${url}favicon.ico` }, pageOf("JSONP", url), { url }];
    expect(await check(...pages)).toEqual(["unknown csp", "unknown csp", "online responding"]);
  });

  test("controls tell a lost connection from an outage", async () => {
    const [dead, alive] = [await refusedURL(), await at(delayed(600, reply(200)))];
    const statuses = async (controls, ...urls) =>
      (await round(browser.tab, { controls, groups: [{ pages: urls.map((url) => ({ url })) }] })).verdicts.map(summary);
    expect(await statuses([dead], dead, `${dead}/b`)).toEqual(["unknown no-connection", "unknown no-connection"]);
    expect(await statuses([dead, alive], dead)).toEqual(["offline unreachable"]);
    expect(await statuses([dead], dead, alive)).toEqual(["offline unreachable", "online responding"]);
    expect(await statuses([], dead)).toEqual(["offline unreachable"]);
  });
});
