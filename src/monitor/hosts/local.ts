import { spawn } from "node:child_process";
import type { Host } from "../model/host.js";
import { Output } from "./commands.js";

/** This machine. Commands start in `cwd`. */
export function localHost(cwd: string): Host {
  return {
    run: ([program = "", ...args], signal) =>
      new Promise((resolve, reject) => {
        signal.throwIfAborted();
        // In a process group of its own, so that whatever it has started can be ended with it.
        const detached = process.platform !== "win32";
        const child = spawn(program, args, { cwd, detached, stdio: ["ignore", "pipe", "pipe"] });
        const fail = (error: unknown): void => {
          reject(error);
          child.stdout.destroy();
          child.stderr.destroy();
          try {
            if (child.pid) process.kill(detached ? -child.pid : child.pid, "SIGKILL");
          } catch {
            // It has ended already.
          }
        };
        const abort = (): void => fail(signal.reason);
        const output = new Output(child.stdout, child.stderr, fail);
        signal.addEventListener("abort", abort);
        child.on("error", ({ code }: NodeJS.ErrnoException) => {
          resolve({
            code: code === "ENOENT" ? 127 : 126,
            stdout: "",
            stderr: `${program}: ${code === "ENOENT" ? "not found" : code}`,
          });
        });
        child.on("close", (code) => {
          signal.removeEventListener("abort", abort);
          resolve(output.result(code));
        });
      }),
  };
}
