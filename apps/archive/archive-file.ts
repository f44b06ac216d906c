import { createHash } from "node:crypto";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { type EncodeOptions, type EncodeReport, encodeFile } from "../cli/encode.js";
import { attemptOnFile, FileError } from "../files/file-error.js";
import { newPartPath } from "../files/part-file.js";
import { isBrokenMlm, sha256Of } from "./existing-output.js";
import { appendToLedger } from "./ledger.js";
import type { Job } from "./plan.js";
import { withSourcePath } from "./source-content.js";

/** Brings one output up to date. There is no report if it was so already. */
export async function archiveFile(
  { source, folder, entry, earlier }: Job,
  options: EncodeOptions,
  onProgress?: (bytesRead: number) => void,
): Promise<EncodeReport | undefined> {
  const path = join(folder, entry.output);
  const settings = describeSettings(options);
  const record = (sha256: string): void => appendToLedger(folder, { ...entry, settings, sha256 });
  const encodeTo = (output: string, force: boolean): Promise<EncodeReport> =>
    withSourcePath(source, (input) => encodeFile(input, output, { ...options, force }, onProgress));

  const existing = attemptOnFile(path, "write", () => statSync(path, { throwIfNoEntry: false }));
  if (existing && !existing.isFile()) throw new FileError(path, "io", "is in the way, and is not a file; move it");
  if (existing && !options.force) {
    const sha256 = await sha256Of(path);
    if (earlier?.sha256 === sha256) {
      const isSourceSame =
        earlier.sourceBytes === entry.sourceBytes && earlier.sourceModifiedMs === entry.sourceModifiedMs;
      if (isSourceSame && earlier.settings === settings) {
        if (earlier.source !== entry.source) record(sha256);
        return undefined;
      }
    } else if (!(earlier && (await isBrokenMlm(path)))) {
      // Length and bitrate prove nothing: the stems of one session share both.
      if (sha256 !== (await sha256OfTrial(folder, (trialPath) => encodeTo(trialPath, false)))) {
        const cause = `already exists, and is not what ${source.path} gives`;
        throw new FileError(path, "io", `${cause}; move it, or add --force to replace it`);
      }
      record(sha256);
      return undefined;
    }
  }
  const report = await encodeTo(path, existing !== undefined);
  record(await sha256Of(path));
  return report;
}

/** Lets `write` make a file that is kept only until it has been hashed. */
async function sha256OfTrial(folder: string, write: (path: string) => Promise<unknown>): Promise<string> {
  const path = newPartPath(folder);
  try {
    await write(path);
    return await sha256Of(path);
  } finally {
    rmSync(path, { force: true });
  }
}

/** The same text for options that give the same output. */
function describeSettings({ force: _force, voice, ...others }: EncodeOptions): string {
  const settings = { ...others, voice: voice && createHash("sha256").update(voice).digest("hex") };
  return JSON.stringify(Object.fromEntries(Object.entries(settings).sort(([a], [b]) => (a < b ? -1 : 1))));
}
