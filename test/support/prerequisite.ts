import { describe, test } from "vitest";

/** A suite that needs something from outside the project. Without it the suite is skipped, saying why, but fails in CI. */
export function describeWithPrerequisite(name: string, needed: string, isPresent: boolean, suite: () => void): void {
  if (isPresent) {
    describe(name, suite);
    return;
  }
  // The suite's body is not run, as it may read what is missing.
  test(`${name} (needs ${needed})`, (context) => {
    if (process.env.CI === "true") throw new Error(`This needs ${needed}, and CI may not skip tests`);
    process.stderr.write(`Skipped "${name}": it needs ${needed}.\n`);
    context.skip();
  });
}
