import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { folderWith, start } from "./cli.js";
import { findProgram } from "./programs.js";
import { freePort } from "./servers.js";

export interface SSHServer {
  /** A case's `ssh` setting. */
  ssh: { host: string; port: number; user: string; key: string; knownHosts: string };
  folder: string;
  log(): string;
}

export function keygen(...args: string[]): string {
  return execFileSync(findProgram("SSH_KEYGEN", "ssh-keygen"), ["-q", ...args], { encoding: "utf8", stdio: "pipe" });
}

/** A real sshd on loopback, for the current user, with throwaway keys. It has two host keys, and one is on record. */
export async function startSSHD(): Promise<SSHServer> {
  const folder = folderWith();
  const file = (name: string): string => join(folder, name);
  const port = await freePort();
  for (const [name, type] of [
    ["host-a", "ed25519"],
    ["host-b", "ecdsa"],
    ["id", "ed25519"],
  ] as const)
    keygen("-t", type, "-N", "", "-f", file(name));
  copyFileSync(file("id.pub"), file("authorized_keys"));
  writeFileSync(file("known_hosts"), `[127.0.0.1]:${port} ${readFileSync(file("host-b.pub"))}`);
  const settings = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${file("host-a")}`,
    `HostKey ${file("host-b")}`,
    `AuthorizedKeysFile ${file("authorized_keys")}`,
  ];
  const fixed = [
    "StrictModes no",
    "PidFile none",
    "UsePAM no",
    "PasswordAuthentication no",
    "KbdInteractiveAuthentication no",
    `SetEnv HOME=${folder}`,
  ];
  writeFileSync(file("sshd_config"), [...settings, ...fixed, ""].join("\n"));
  // As root, sshd needs the folder that its service would have made.
  if (process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true });
  const server = start(findProgram("SSHD", "sshd"), ["-D", "-e", "-f", file("sshd_config")]);
  await expect.poll(() => server.stderr).toContain("Server listening");
  return {
    folder,
    log: () => server.stderr,
    ssh: { host: "127.0.0.1", port, user: userInfo().username, key: file("id"), knownHosts: file("known_hosts") },
  };
}
