import { type Browser, chromium } from "playwright-core";
import { findProgram } from "./programs.js";

/** Names under `.test` lead to loopback, and no other name resolves, so nothing can leave the machine. */
export function chromiumOptions(...args: string[]): { executablePath: string; args: string[] } {
  return {
    executablePath: findProgram("CHROMIUM", "chromium", "chromium-browser", "google-chrome"),
    args: [
      "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.*, EXCLUDE localhost",
      "--no-proxy-server",
      "--disable-quic",
      ...args,
    ],
  };
}

export function launchChromium(...args: string[]): Promise<Browser> {
  return chromium.launch(chromiumOptions(...args));
}
