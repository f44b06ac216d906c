import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { PROJECT_ROOT } from "./project-root.js";

/** The built command; `npm test` builds it first. */
export const MELISMA: string = join(PROJECT_ROOT, "dist", "apps", "cli", "main.js");

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs a built script as its own process, in `folder`. */
export function runScript(script: string, folder: string, args: string[]): Outcome {
  const env = { ...process.env, INIT_CWD: folder };
  const options = { cwd: folder, env, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, ...args], options);
  return { status, stdout, stderr };
}
