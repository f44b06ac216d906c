import { statSync } from "node:fs";

/** Node 20's. Later engines have other tiers, and other flags. */
const TUNED_ENGINE = "11.3.";
/** How much a function runs before it is optimised, at 15 times the usual; and then with little inlining, to be quick. */
const FLAGS = "--interrupt-budget=1000000 --max-inlined-bytecode-size-cumulative=100";

/**
 * A job of a few seconds of audio is over before most optimised code has repaid its compiling, which is a third of the
 * process. So for an input under `shortBytes`, this tells the engine to wait longer. Call it after the last import.
 */
export async function tuneForShortJob(inputPath: string, shortBytes: number): Promise<void> {
  if (!process.versions.v8.startsWith(TUNED_ENGINE) || !isFileUnder(inputPath, shortBytes)) return;
  (await import("node:v8")).setFlagsFromString(FLAGS);
}

function isFileUnder(path: string, byteCount: number): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size < byteCount;
  } catch {
    // Opening it will say what is wrong.
    return false;
  }
}
