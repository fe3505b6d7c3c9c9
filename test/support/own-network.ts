import { join } from "node:path";
import { finish, folderWith, start } from "./cli.js";
import { findProgram } from "./programs.js";

const FILES = {
  "resolv.conf": "nameserver 127.0.0.1\nsearch corp.test\n",
  hosts: "127.0.0.1 localhost listed.test\n",
  "nsswitch.conf": "hosts: files dns\n",
  // Only the C library reads these aliases, so they stand for names that only the system knows.
  aliases: "printer shop.test\n",
};

/**
 * Runs Node in a mount and a network namespace of its own. There is only loopback in there, and the DNS server is
 * 127.0.0.1. `setUp` is shell text that runs first.
 */
export function nodeInOwnNetwork(args: string[], setUp = "true"): ReturnType<typeof finish> {
  const folder = folderWith(FILES);
  const mounts = ["resolv.conf", "hosts", "nsswitch.conf"].map((name) => `mount --bind "$0/${name}" /etc/${name}`);
  const script = [`"${findProgram("IP", "ip")}" link set lo up`, ...mounts, setUp, 'exec "$@"'].join(" && ");
  const command = ["--map-root-user", "--mount", "--net", "sh", "-c", script, folder, process.execPath, ...args];
  return finish(start(findProgram("UNSHARE", "unshare"), command, undefined, { HOSTALIASES: join(folder, "aliases") }));
}
