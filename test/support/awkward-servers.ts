/**
 * Awkward servers, and whether a person who opens each in Chromium gets the page. The system test holds Chromium to this
 * table, and the unit test holds the monitor to it.
 */
import { createPrivateKey, X509Certificate } from "node:crypto";
import { constants } from "node:http2";
import { setImmediate as nextTurn } from "node:timers/promises";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import * as x509 from "@peculiar/x509";
import { chainOf, type Issued, issue } from "./authority.js";
import { runCase } from "./monitor.js";
import {
  bytesOf,
  type RawHandler,
  type StreamHandler,
  sends,
  serveHttp2,
  serveRaw,
  streamReply,
} from "./odd-servers.js";
import { type Handler, hang, refusedURL, reply, reset, routes, serve } from "./servers.js";

export interface Target {
  url: string;
  /** The monitor's settings, where they are more than the URL. */
  data?: object;
  /** The path that the page sends a browser on to. */
  refreshesTo?: string;
}

export interface AwkwardServer {
  name: string;
  start(ca: Issued): Promise<string | Target>;
  /** What the page says. Default "Welcome". */
  text?: string;
  /** Whether a visitor gets the page. */
  opens: boolean;
  /** The monitor concludes the opposite on purpose. docs/monitor/tests.md has these words. */
  difference?: string;
  /** The server does send a page, and what is in question is only whether it says `text`. */
  textOnly?: boolean;
}

type KeyPair = ReturnType<typeof chainOf>;
type Start = AwkwardServer["start"];

/** The page of "filler" 300 times and "Welcome", from the zstd program. */
const ZSTD_PAGE = Buffer.from("KLUv/QRY5QAAqDxwPmZpbGxlciBXZWxjb21lPC9wPgEAKpBfkCVkEso=", "base64");
const PAGE = "<p>Welcome</p>";
const HTML = "Content-Type: text/html\r\n";
const OK = `HTTP/1.1 200 OK\r\n${HTML}`;
const CHUNKED = `${OK}Transfer-Encoding: chunked\r\n\r\n`;
const CHUNKS = `e\r\n${PAGE}\r\n0\r\n\r\n`;
const page = reply(200, PAGE);
const h2Page = streamReply(200, PAGE);

function opens(name: string, start: Start, more: Partial<AwkwardServer> = {}): AwkwardServer {
  return { name, start, opens: true, ...more };
}

function fails(name: string, start: Start, more: Partial<AwkwardServer> = {}): AwkwardServer {
  return { name, start, opens: false, ...more };
}

function socket(handler: RawHandler): Start {
  return () => serveRaw(handler);
}

function raw(...parts: (string | Buffer)[]): Start {
  return socket(sends(...parts));
}

function statusLine(line: string): Start {
  return raw(`${line}\r\n${HTML}\r\n${PAGE}`);
}

function header(lines: string): Start {
  return raw(`${OK}${lines}\r\n\r\n${PAGE}`);
}

function http(handler: Handler): Start {
  return async () => (await serve(handler)).url;
}

/** Redirects with these header lines, and has the page only at `path`. */
function redirectTo(lines: string, path: string): Start {
  return socket((client, request) => {
    const asked = request.split(" ")[1];
    if (asked === "/") client.end(bytesOf(`HTTP/1.1 302 Found\r\n${lines}\r\n\r\n`));
    else client.end(asked === path ? `${OK}\r\n${PAGE}` : "HTTP/1.1 404 Not Found\r\n\r\nNo");
  });
}

function redirectChain(length: number): Start {
  return http((request, response) => {
    const step = Number(request.url?.slice(1));
    (step < length ? reply(302, "", { Location: `/${step + 1}` }) : page)(request, response);
  });
}

/** Redirects to itself with a cookie, until `wanted` comes back. */
function cookieGate(setCookie: string | string[], wanted: string): Handler {
  const gate = reply(302, "", { Location: "/", "Set-Cookie": setCookie });
  return (request, response) => (request.headers.cookie === wanted ? page : gate)(request, response);
}

function onlyWith(name: string, value: RegExp): Start {
  return http((request, response) =>
    (value.test(String(request.headers[name] ?? "")) ? page : reply(403, "No"))(request, response),
  );
}

function encoded(coding: string, ...parts: (string | Buffer)[]): Start {
  return http(reply(200, bytesOf(...parts), { "Content-Encoding": coding }));
}

function typed(type: string, ...parts: (string | Buffer)[]): Start {
  return http(reply(200, bytesOf(...parts), { "Content-Type": type }));
}

function hex(digits: string): Buffer {
  return Buffer.from(digits, "hex");
}

function inCharset(charset: string, text: string, digits: string): AwkwardServer {
  return opens(`${charset} in the header`, typed(`text/html; charset=${charset}`, "<p>", hex(digits)), { text });
}

async function pairFor(name: string, issuer: Issued, days?: [number, number]): Promise<KeyPair> {
  return chainOf(await issue(name, { issuer, names: [name], days }));
}

function secure(start: (pair: KeyPair) => Promise<string>): Start {
  return async (ca) => start(await pairFor("127.0.0.1", ca));
}

function http2(handler: StreamHandler, http1?: Handler): Start {
  return secure((pair) => serveHttp2(pair, handler, http1));
}

async function httpsPage(tls: KeyPair, handler: Handler = page): Promise<string> {
  return (await serve(handler, { tls })).url;
}

/** Sends a leaf, and then what `pick` takes of its issuer, an expired copy of that, and the root. */
function oddChain(pick: (middle: Issued, expired: Issued, root: Issued) => Issued[]): Start {
  return async (ca) => {
    const middle = await issue("Middle", { issuer: ca });
    const expired = await issue("Middle", { issuer: ca, keyOf: middle, days: [-30, -1] });
    const leaf = await issue("Leaf", { issuer: middle, names: ["127.0.0.1"] });
    return httpsPage(chainOf(leaf, ...pick(middle, expired, ca)));
  };
}

/** The browser asks for `name`. The monitor asks for the address, with the name in its Host header. */
function virtualHost(name: string, handler: Handler): Start {
  return async (ca) => {
    const { hostname } = new URL(`https://${name}`);
    const { url, port } = await serve(
      (request, response) => {
        const isKnown =
          Reflect.get(request.socket, "servername") === hostname && request.headers.host === `${hostname}:${port}`;
        (isKnown ? handler : reply(421, "No"))(request, response);
      },
      { tls: await pairFor(hostname, ca) },
    );
    return { url: `https://${name}:${port}`, data: { url, headers: { Host: `${name}:${port}` } } };
  };
}

async function byteByByte(client: Parameters<RawHandler>[0]): Promise<void> {
  client.setNoDelay();
  for (const character of CHUNKED + CHUNKS) {
    client.write(character);
    await nextTurn();
  }
}

const HEADS = [
  opens("a plain page", http(page)),
  opens("bare LF line ends", raw(`HTTP/1.1 200 OK\nContent-Type: text/html\n\n${PAGE}`)),
  opens("mixed line ends", raw(`HTTP/1.1 200 OK\nContent-Type: text/html\rX-A: b\n\r\n${PAGE}`)),
  opens("a folded header", header("X-Long: a\r\n b\r\n\tc")),
  opens("a folded Location", redirectTo("Location:\r\n /next", "/next")),
  opens("no reason phrase", statusLine("HTTP/1.1 200")),
  opens("no status code", statusLine("HTTP/1.1")),
  opens("no version", statusLine("HTTP 200 OK")),
  opens("a status line in lower case", statusLine("http/1.1 200 ok")),
  opens("spaces in the status line", statusLine("HTTP/1.1   200   OK")),
  opens("no space after the code", statusLine("HTTP/1.1 200OK")),
  opens("a version from the future", statusLine("HTTP/2.0 200 OK")),
  opens("a reason phrase in Latin-1", statusLine("HTTP/1.1 200 Gr\xfc\xdfe")),
  opens("an unknown success code", statusLine("HTTP/1.1 299 Fine")),
  opens("a blank line before the status line", statusLine("\r\n\r\nHTTP/1.1 200 OK")),
  opens("a BOM before the status line", statusLine("\xef\xbb\xbfHTTP/1.1 200 OK")),
  opens("an internet radio's status line", statusLine("ICY 200 OK")),
  opens("a space in a header's name", header("X Powered By: me")),
  opens("a space before the colon", redirectTo("Location : /next", "/next")),
  opens("a line with no colon", header("nonsense")),
  opens("a header with no name", header(": value")),
  opens("control characters in a value", header("X-A: a\x01\x7f\x1bb")),
  opens("a header named __proto__", header("__proto__: a\r\nconstructor: b")),
  opens("200 kB of headers", header(`X-Big: ${"x".repeat(200_000)}`)),
  opens("5,000 headers", header(Array.from({ length: 5000 }, (_, index) => `X-${index}: a`).join("\r\n"))),
  opens(
    "100, 102 and 103 first",
    statusLine(`${[100, 102, 103].map((code) => `HTTP/1.1 ${code} Wait\r\n\r\n`).join("")}HTTP/1.1 200 OK`),
  ),
  opens("one byte at a time", socket(byteByByte)),
  opens(
    "header names that must have capitals",
    socket((client, request) => client.end(request.includes("\r\nHost: ") ? `${OK}\r\n${PAGE}` : "")),
  ),
  fails("much junk before the status line", statusLine("Warning: oops\r\nHTTP/1.1 200 OK")),
  fails("a page with no head", raw(PAGE)),
  fails("an SSH server", raw("SSH-2.0-OpenSSH_9.2\r\n")),
  fails("a zero byte in a header", header("X-A: a\0b")),
  fails("300 kB of headers", header(`X-Big: ${"x".repeat(300_000)}`)),
  fails("two Content-Dispositions", header("Content-Disposition: inline\r\nContent-Disposition: inline; filename=a")),
  fails("only a 100", raw("HTTP/1.1 100 Continue\r\n\r\n")),
  fails("an error with sloppy headers", raw("HTTP/1.1  503\nRetry After: 1\n\nDown")),
  fails("a close with no answer", raw("")),
  fails("a reset with no answer", http(reset)),
  fails("a closed port", refusedURL),
];

const BODIES = [
  opens("the same Content-Length twice", header("Content-Length: 14\r\nContent-Length: 14")),
  opens("the same Content-Length in a list", header("Content-Length: 14, 14")),
  opens("a Content-Length that is no number", header("Content-Length: many")),
  opens("a negative Content-Length", header("Content-Length: -1")),
  opens("a Content-Length that is too large", header("Content-Length: 999")),
  opens("Content-Length with chunks", raw(`${OK}Content-Length: 3\r\nTransfer-Encoding: chunked\r\n\r\n${CHUNKS}`)),
  opens("chunked, said twice", raw(`${OK}Transfer-Encoding: chunked\r\nTransfer-Encoding: Chunked\r\n\r\n${CHUNKS}`)),
  opens("an unknown Transfer-Encoding", header("Transfer-Encoding: identity")),
  opens("HTTP/1.0 that only says chunked", raw(`HTTP/1.0 200 OK\r\n${HTML}Transfer-Encoding: chunked\r\n\r\n${PAGE}`)),
  opens("sloppy chunks", raw(`${CHUNKED}6  \n<p>Wel\n008;a=b\r\ncome</p>\r\n0\r\nX-Sum: 1\r\n\r\n`)),
  opens("no last chunk", raw(`${CHUNKED}e\r\n${PAGE}\r\n`)),
  opens("junk after the body", raw(`${OK}Content-Length: 14\r\n\r\n${PAGE}\0junk`)),
  opens("junk after the last chunk", raw(`${CHUNKED}${CHUNKS}junk`)),
  opens(
    "a connection that stays open",
    socket((client) => client.write(`${OK}Content-Length: 14\r\n\r\n${PAGE}`)),
  ),
  opens(
    "an answer and then a reset",
    socket((client) => client.write(`${OK}Content-Length: 14\r\n\r\n${PAGE}`, () => client.resetAndDestroy())),
  ),
  fails("Content-Lengths that disagree", header("Content-Length: 14\r\nContent-Length: 15")),
  fails("a Content-Length that ends before the text", header("Content-Length: 5"), { textOnly: true }),
  fails("chunks that are none", raw(CHUNKED, `${PAGE}\r\n`)),
  fails("a body that never comes", raw(`${OK}Content-Length: 14\r\n\r\n`)),
];

const REDIRECTS = [
  opens("a relative Location", redirectTo("Location: a/../b?c#d", "/b?c")),
  opens("a space in Location", redirectTo("Location: /a b", "/a%20b")),
  opens("UTF-8 in Location", redirectTo("Location: /voil\xc3\xa0", "/voil%C3%A0")),
  opens("Latin-1 in Location", redirectTo("Location: /caf\xe9?\xe9", "/caf%E9?%E9")),
  opens("backslashes in Location", redirectTo("Location: \\a\\b", "/a/b")),
  opens("the same Location twice", redirectTo("Location: /a\r\nLocation: /a", "/a")),
  opens(
    "a redirect with a broken body",
    redirectTo("Location: /a\r\nContent-Encoding: gzip\r\nContent-Length: 99", "/a"),
  ),
  opens("a redirect with no Location", statusLine("HTTP/1.1 302 Found")),
  opens("19 redirects", redirectChain(19)),
  opens("a redirect that sets a cookie", http(cookieGate("seen=1; HttpOnly; SameSite=Strict", "seen=1"))),
  opens("a cookie with no name", http(cookieGate("seen", "seen"))),
  opens("a cookie for its own address", http(cookieGate("seen=1; Domain=127.0.0.1", "seen=1"))),
  opens(
    "cookies that do not apply",
    http(cookieGate(["a=1; Path=/x", "b=1; Max-Age=0", "c=1; Domain=b.test", "d=1"], "d=1")),
  ),
  opens("a cookie that waits through another site", async () => {
    const home = await serve(hang);
    const away = await serve(
      (request, response) =>
        reply(request.headers.cookie ? 400 : 302, "", { Location: `${home.url}/back` })(request, response),
      { host: "127.0.0.2" },
    );
    home.handler = routes({
      "/": reply(302, "", { Location: away.url, "Set-Cookie": "state=1" }),
      "/back": cookieGate([], "state=1"),
    });
    return home.url;
  }),
  fails("Locations that disagree", redirectTo("Location: /a\r\nLocation: /b", "/a")),
  fails("a Location that is no URL", redirectTo("Location: http://[", "/")),
  fails("a redirect to a file", redirectTo("Location: file:///nothing", "/")),
  fails("21 redirects", redirectChain(21)),
  fails("a cookie for another site", http(cookieGate("seen=1; Domain=other.test", "seen=1"))),
];

const REQUESTS = [
  opens("a server that wants Accept: text/html", onlyWith("accept", /^text\/html/)),
  opens("a server that wants a language", onlyWith("accept-language", /^en/)),
  opens("a server that wants gzip", onlyWith("accept-encoding", /gzip/)),
  opens("a server that wants a navigation", onlyWith("sec-fetch-mode", /navigate/)),
];

const GZIP_PAGE = gzipSync(PAGE);

const COMPRESSION = [
  opens("gzip", encoded("gzip", GZIP_PAGE)),
  opens("x-gzip", encoded("X-GZIP", GZIP_PAGE)),
  opens(
    "gzip with every optional field",
    encoded("gzip", hex("1f8b081e000000000003"), "\x02\0abname\0note\0cc", GZIP_PAGE.subarray(10)),
  ),
  opens("gzip with no checksum", encoded("gzip", GZIP_PAGE.subarray(0, -8))),
  opens("gzip with a wrong checksum", encoded("gzip", GZIP_PAGE.subarray(0, -8), "12345678")),
  opens("gzip with junk after it", encoded("gzip", GZIP_PAGE, "<!-- cached -->")),
  opens("deflate with a zlib header", encoded("deflate", deflateSync(PAGE))),
  opens("raw deflate", encoded("deflate", deflateRawSync(PAGE))),
  opens("br", encoded("br", brotliCompressSync(PAGE))),
  opens("zstd", encoded("zstd", ZSTD_PAGE)),
  opens("zstd in several frames", encoded("zstd", hex("502a4d1802000000abcd28b52ffd2003190000"), "<p>", ZSTD_PAGE)),
  opens("gzip twice", encoded("gzip, gzip", gzipSync(GZIP_PAGE))),
  opens("zstd, then deflate, then br", encoded("zstd, deflate,br", brotliCompressSync(deflateSync(ZSTD_PAGE)))),
  opens("a Content-Encoding that is none", encoded("UTF-8", PAGE)),
  fails("gzip that is plain text", encoded("gzip", PAGE)),
  fails("br that is gzip", encoded("br", GZIP_PAGE)),
  fails("zstd that is plain text", encoded("zstd", PAGE)),
  fails("zstd with a window of 1 GB", encoded("zstd", hex("28b52ffd00a0710000"), PAGE)),
];

const HELLO_1251 = hex("cff0e8e2e5f2");
const hello = { text: "Привет" };
const LONG_HEAD = `<head><script>${" ".repeat(3000)}</script>`;
const GREETING_1251 = hex(
  "c4eee1f0ee20efeee6e0ebeee2e0f2fc20ede020ede0f820f1e0e9f22c20ecfb20f0e0e4fb20e2e0f120e2e8e4e5f2fc",
);

const CHARSETS = [
  inCharset("windows-1251", "Привет", "cff0e8e2e5f2"),
  inCharset('"KOI8-R"', "Привет", "f0d2c9d7c5d4"),
  inCharset("iso-8859-1", "“5 €”", "9335208094"),
  inCharset("iso-8859-16", "Științe", "aa7469696efe65"),
  inCharset("shift_jis", "こんにちは", "82b182f182c982bf82cd"),
  inCharset("euc-jp", "こんにちは", "a4b3a4f3a4cba4c1a4cf"),
  inCharset("iso-2022-jp", "こんにちは", "1b244224332473244b2441244f1b2842"),
  inCharset("gb2312", "你好😀", "c4e3bac39439fc36"),
  inCharset("big5", "歡迎", "c577aaef"),
  inCharset("euc-kr", "똠방각하", "8c63b9e6b0a2c7cf"),
  opens("a meta charset", typed("text/html", "<meta charset=cp1251>", HELLO_1251), hello),
  opens(
    "a meta http-equiv",
    typed(
      "text/html",
      '<META http-equiv="Content-Type" content="text/html; charset=x-mac-cyrillic">',
      hex("8ff0e8e2e5f2"),
    ),
    hello,
  ),
  opens(
    "a meta charset late in the head",
    typed("text/html", `${LONG_HEAD}<meta charset="ibm866">`, hex("8fe0a8a2a5e2")),
    hello,
  ),
  opens(
    "a meta charset after one in a comment",
    typed("text/html", "<!-- <meta charset=big5> --><meta charset=cp1251>", HELLO_1251),
    hello,
  ),
  opens(
    "a header that overrules the meta",
    typed("text/html;charset=cp1251", "<meta charset=utf-8>", HELLO_1251),
    hello,
  ),
  opens(
    "an unknown charset in the header",
    typed("text/html; charset=none", "<meta charset=cp1251>", HELLO_1251),
    hello,
  ),
  opens("a meta that wrongly says UTF-16", typed("text/html", Buffer.from("<meta charset=utf-16>Привет")), hello),
  opens("a BOM that overrules the header", typed("text/html; charset=cp1251", Buffer.from("\ufeffПривет")), hello),
  opens("UTF-16LE with a BOM", typed("text/html", Buffer.from("\ufeffПривет", "utf16le")), hello),
  opens(
    "UTF-16BE by its header",
    typed("text/html; charset=utf-16be", Buffer.from("Привет", "utf16le").swap16()),
    hello,
  ),
  opens(
    "an XML declaration",
    typed(
      "application/xhtml+xml",
      '<?xml version="1.0" encoding="windows-1251"?><html xmlns="http://www.w3.org/1999/xhtml"><body>',
      HELLO_1251,
      "</body></html>",
    ),
    hello,
  ),
  opens("a charset that must be guessed", typed("text/html", "<p>", GREETING_1251), { text: "Добро пожаловать" }),
  opens("UTF-8 with a stray byte", typed("text/html; charset=utf-8", "\xff", Buffer.from("Привет")), hello),
  fails("the wrong legacy charset", typed("text/html; charset=koi8-r", HELLO_1251), { ...hello, textOnly: true }),
];

const SECURE = [
  opens("https", secure(httpsPage)),
  opens(
    "TLS 1.2 with bare LF",
    secure((pair) => serveRaw(sends(`HTTP/1.1 200 OK\n\n${PAGE}`), { ...pair, maxVersion: "TLSv1.2" })),
  ),
  opens(
    "a client certificate that is optional",
    secure((pair) => serveRaw(sends(`${OK}\r\n${PAGE}`), { ...pair, requestCert: true, rejectUnauthorized: false })),
  ),
  opens("an intermediate certificate", async (ca) => {
    const issuer = await issue("Middle", { issuer: ca });
    return httpsPage(chainOf(await issue("Leaf", { issuer, names: ["127.0.0.1"] }), issuer));
  }),
  opens(
    "a chain out of order",
    oddChain((middle, _expired, root) => [root, middle]),
  ),
  opens(
    "a chain with an expired twin first",
    oddChain((middle, expired) => [expired, middle]),
  ),
  opens("a name that needs SNI", virtualHost("shop.test", page)),
  opens("an international name", virtualHost("магазин.test", page)),
  opens("a cookie for the name", virtualHost("www.shop.test", cookieGate("a=1; Domain=shop.test; Secure", "a=1"))),
  opens(
    "a redirect to its own name",
    virtualHost(
      "shop.test",
      routes({ "/next": page }, (request, response) =>
        reply(301, "", { Location: `https://${request.headers.host}/next` })(request, response),
      ),
    ),
  ),
  opens("only HTTP/2", http2(h2Page)),
  opens("HTTP/2 with gzip", http2(streamReply(200, GZIP_PAGE, { "content-encoding": "gzip" }))),
  opens(
    "HTTP/2 with a cookie on a redirect",
    http2((stream, headers) =>
      (headers.cookie ? h2Page : streamReply(302, "", { location: "/", "set-cookie": ["a=1", "b=2"] }))(
        stream,
        headers,
      ),
    ),
  ),
  opens(
    "HTTP/2 with 103 first",
    http2((stream, headers) => {
      stream.additionalHeaders({ ":status": 103 });
      h2Page(stream, headers);
    }),
  ),
  opens(
    "HTTP/2 with 500 headers",
    http2(streamReply(200, PAGE, Object.fromEntries(Array.from({ length: 500 }, (_, index) => [`x-${index}`, "a"])))),
  ),
  opens("HTTP/2, and 505 over HTTP/1.1", http2(h2Page, reply(505))),
  opens("HTTP/2, and 403 over HTTP/1.1", http2(h2Page, reply(403))),
  opens(
    "HTTP/2, and a close over HTTP/1.1",
    http2(h2Page, (request) => request.socket.destroy()),
  ),
  opens("HTTP/2, and silence over HTTP/1.1", async (ca) => ({
    url: String(await http2(h2Page, hang)(ca)),
    data: { timeout: 2000 },
  })),
  opens(
    "HTTP/2 that asks for HTTP/1.1",
    http2((stream) => stream.close(constants.NGHTTP2_HTTP_1_1_REQUIRED), page),
  ),
  fails("HTTP/2 with a 503", http2(streamReply(503, "Down"))),
  fails(
    "HTTP/2 that resets the request",
    http2((stream) => stream.close(constants.NGHTTP2_INTERNAL_ERROR)),
  ),
  fails(
    "headers cut short over TLS",
    secure((pair) => serveRaw(sends(OK), pair)),
  ),
  fails("an expired certificate", async (ca) => httpsPage(await pairFor("127.0.0.1", ca, [-30, -1]))),
  fails("a certificate for another name", async (ca) => httpsPage(await pairFor("other.test", ca))),
  fails("a missing intermediate certificate", async (ca) =>
    httpsPage(await pairFor("127.0.0.1", await issue("Middle", { issuer: ca }))),
  ),
  fails("an unknown authority", async () => httpsPage(await pairFor("127.0.0.1", await issue("Stranger")))),
  fails(
    "TLS 1.0",
    secure((pair) =>
      serveRaw(sends(`${OK}\r\n${PAGE}`), {
        ...pair,
        minVersion: "TLSv1",
        maxVersion: "TLSv1",
        ciphers: "DEFAULT@SECLEVEL=0",
      }),
    ),
  ),
  fails(
    "a client certificate that is required",
    secure((pair) => serveRaw(sends(`${OK}\r\n${PAGE}`), { ...pair, requestCert: true })),
  ),
  fails("plain http on an https port", async () => (await serve(page)).url.replace("http", "https")),
];

/** Sends only its own certificate, which says where that of its issuer can be downloaded. */
async function withIssuerElsewhere(ca: Issued): Promise<string> {
  const issuer = await issue("Elsewhere", { issuer: ca });
  const { url } = await serve(
    reply(200, new X509Certificate(issuer.cert).raw, { "Content-Type": "application/pkix-cert" }),
  );
  const { key, cert } = await issue("Leaf", { issuer, names: ["127.0.0.1"] });
  const plain = new x509.X509Certificate(cert);
  const algorithm = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
  const issuerKey = createPrivateKey(issuer.key).export({ type: "pkcs8", format: "der" });
  const pointing = await x509.X509CertificateGenerator.create({
    subject: plain.subjectName,
    issuer: plain.issuerName,
    notBefore: plain.notBefore,
    notAfter: plain.notAfter,
    publicKey: plain.publicKey,
    signingAlgorithm: algorithm,
    signingKey: await crypto.subtle.importKey("pkcs8", issuerKey, algorithm, false, ["sign"]),
    extensions: [...plain.extensions, new x509.AuthorityInfoAccessExtension({ caIssuers: [url] })],
  });
  return httpsPage({ key, cert: pointing.toString() });
}

const DIFFERENCES = [
  opens("an intermediate certificate that must be downloaded", withIssuerElsewhere, {
    difference: "A missing intermediate certificate",
  }),
  fails("a 204", http(reply(204, "")), { text: "", difference: "A 204, or a download" }),
  fails("a download", http(reply(200, PAGE, { "Content-Disposition": "attachment" })), {
    difference: "A 204, or a download",
  }),
  fails("a port that browsers block", async () => (await serve(page, { port: 10080, host: ownAddress() })).url, {
    difference: "A port that browsers block",
  }),
  fails("HTTP/1.1 that works beside HTTP/2 that does not", http2(streamReply(502, "Down"), page), {
    difference: "HTTP/2 is broken, and HTTP/1.1 works",
  }),
  opens("HTTP/2, and 502 over HTTP/1.1", http2(h2Page, reply(502)), {
    difference: "A 5xx over HTTP/1.1, and a page over HTTP/2",
  }),
  opens(
    "a dead backend behind a page for browsers",
    http((request, response) => (request.headers.accept === "*/*" ? reply(502, "Down") : page)(request, response)),
    { difference: "A 5xx for programs, and a page for browsers" },
  ),
  fails(
    "an API that refuses browsers",
    http((request, response) => (request.headers.accept === "*/*" ? page : reply(406, "No"))(request, response)),
    { difference: "An API that refuses a browser's `Accept`" },
  ),
  fails("UTF-8 that is called Latin-1", typed("text/html; charset=iso-8859-1", Buffer.from("Привет")), {
    ...hello,
    textOnly: true,
    difference: "UTF-8 under the name of another charset",
  }),
  opens("text from a script", typed("text/html", '<body><script>document.write("Wel" + "come")</script>'), {
    textOnly: true,
    difference: "Text that a script or an entity makes",
  }),
  opens("text from an entity", typed("text/html", "Gr&uuml;n"), {
    text: "Grün",
    textOnly: true,
    difference: "Text that a script or an entity makes",
  }),
  opens(
    "a meta refresh",
    async () => ({
      url: (await serve(routes({ "/next": page }, reply(200, '<meta http-equiv="refresh" content="0; /next">')))).url,
      refreshesTo: "/next",
    }),
    { textOnly: true, difference: "Text behind a `refresh`" },
  ),
  opens("a server that wants a browser's name", onlyWith("user-agent", /Chrome/), {
    difference: "A server that admits only a browser's `User-Agent`",
  }),
];

/** A loopback address for this process alone, so that test runs do not compete for a fixed port. */
function ownAddress(): string {
  return `127.1.${(process.pid >> 8) & 255}.${process.pid & 255}`;
}

export const AWKWARD_SERVERS: AwkwardServer[] = [
  ...HEADS,
  ...BODIES,
  ...REDIRECTS,
  ...REQUESTS,
  ...COMPRESSION,
  ...CHARSETS,
  ...SECURE,
  ...DIFFERENCES,
];

export async function startAwkward(server: AwkwardServer, ca: Issued): Promise<Target> {
  const started = await server.start(ca);
  return typeof started === "string" ? { url: started } : started;
}

/** The statuses that the table asks of the monitor: for a check with `expect.text`, and for one without. */
export function statusesFor({ opens, difference, textOnly }: AwkwardServer): string[] {
  const passes = difference ? !opens : opens;
  return [passes ? "OK" : "ERROR", passes || textOnly ? "OK" : "ERROR"];
}

/** Checks a server with `expect.text` and without. `ca` is the authority's file. */
export async function checkAwkward(
  { text = "Welcome" }: AwkwardServer,
  { url, data }: Target,
  ca: string,
): Promise<{ statuses: string[]; errors: string }> {
  const settings = { url, ca, ...data };
  const records = [
    await runCase("web/http", { ...settings, ...(text && { expect: { text } }) }),
    await runCase("web/http", settings),
  ];
  return { statuses: records.map(({ status }) => status), errors: records.map(({ error }) => error).join("; ") };
}
