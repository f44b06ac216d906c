import { type Browser, chromium } from "playwright-core";
import { describeWithPrerequisite } from "./prerequisite.js";
import { findProgram } from "./programs.js";

export const NO_HOSTS = "MAP * ~NOTFOUND";
export const LOOPBACK_ONLY = `${NO_HOSTS}, EXCLUDE 127.0.0.1`;

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

export function describeWithChromium(name: string, suite: () => void): void {
  describeWithPrerequisite(name, "chromium on PATH", executablePath !== undefined, suite);
}

/** By default it can reach loopback alone. */
export function launchChromium(hostRules = LOOPBACK_ONLY, ...flags: string[]): Promise<Browser> {
  const args = ["--disable-gpu", "--disable-quic", `--host-resolver-rules=${hostRules}`, ...flags];
  return chromium.launch({ executablePath, args });
}
