import { existsSync } from "node:fs";
import { join } from "node:path";
import { describeWithPrerequisite } from "./prerequisite.js";
import { PROJECT_ROOT } from "./project-root.js";

/** A path in `../shared`, the recordings that lie beside the project and are not part of it. */
export function sharedPath(...parts: string[]): string {
  return join(PROJECT_ROOT, "..", "shared", ...parts);
}

/** `describe` for tests that read `../shared`. */
export function describeWithShared(name: string, suite: () => void): void {
  describeWithPrerequisite(name, "the recordings in ../shared", existsSync(sharedPath("corpus")), suite);
}
