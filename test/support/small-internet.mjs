/**
 * For `nodeInOwnNetwork`: starts DNS, web, mail and SSH servers on their usual ports, and runs Node with the given
 * arguments. It then prints, as JSON, that program's output and the alerts that arrived.
 */
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import ssh2 from "ssh2";
import { startNameServer } from "./dns.js";

const [hostKeyFile, ...args] = process.argv.slice(2);
const here = { A: ["127.0.0.1"] };
const hooks = [];
const mails = [];

await startNameServer(
  { "shop.test": here, "db.corp.test": here, "xn--bcher-kva.test": here, "four.test": { ...here, AAAA: "hang" } },
  53,
);

createServer(async (request, response) => {
  if (request.method === "POST") hooks.push(JSON.parse(await text(request)).case);
  response.end("ok");
}).listen(80, "127.0.0.1");

new SMTPServer({
  authOptional: true,
  disableReverseLookup: true,
  disabledCommands: ["STARTTLS"],
  async onData(stream, _session, done) {
    mails.push(await text(stream));
    done();
  },
}).listen(25, "127.0.0.1");

function succeed(accept) {
  const stream = accept();
  stream.exit(0);
  stream.end();
}

new ssh2.Server({ hostKeys: [readFileSync(hostKeyFile)] }, (client) => {
  client.on("error", () => {});
  client.on("authentication", (context) => context.accept());
  client.on("session", (accept) => accept().on("exec", succeed));
}).listen(22, "127.0.0.1");

execFile(process.execPath, args, (_error, stdout, stderr) => {
  process.stdout.write(JSON.stringify({ stdout, stderr, hooks, mails: mails.length }), () => process.exit());
});
