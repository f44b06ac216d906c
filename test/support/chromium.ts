import { type Browser, chromium } from "playwright-core";
import { describeWithPrerequisite } from "./prerequisite.js";
import { findProgram } from "./programs.js";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

export function describeWithChromium(name: string, suite: () => void): void {
  describeWithPrerequisite(name, "chromium on PATH", executablePath !== undefined, suite);
}

/** It can reach loopback alone. */
export function launchChromium(): Promise<Browser> {
  const args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({ executablePath, args });
}
