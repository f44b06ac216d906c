import { statSync } from "node:fs";
import { join } from "node:path";
import type { StreamSummary } from "../../decoder/inspector.js";
import { DEFAULT_BITRATE_KBPS } from "../../src/limits.js";
import { type EncodeOptions, type EncodeReport, encodeFile } from "../cli/encode.js";
import { attemptOnFile, FileError } from "../files/file-error.js";
import { inspectOutput, sha256Of } from "./existing-output.js";
import { appendToLedger } from "./ledger.js";
import type { Job } from "./plan.js";
import { hasLengthOf, withSourcePath } from "./source-content.js";

/** Brings one output up to date. There is no report if it was so already. */
export async function archiveFile(
  job: Job,
  options: EncodeOptions,
  onProgress: (bytesRead: number) => void,
): Promise<EncodeReport | undefined> {
  const path = join(job.folder, job.entry.output);
  const existing = attemptOnFile(path, "write", () => statSync(path, { throwIfNoEntry: false }));
  if (existing && !existing.isFile()) throw new FileError(path, "io", "is in the way, and is not a file; move it");
  if (existing && !options.force && (await isDone(job, options, path, existing.mtimeMs))) return undefined;

  const force = existing !== undefined || options.force;
  const report = await withSourcePath(job.source, (source) =>
    encodeFile(source, path, { ...options, force }, onProgress),
  );
  appendToLedger(job.folder, { ...job.entry, settings: describeSettings(options), sha256: await sha256Of(path) });
  return report;
}

/** False means that the file is an earlier output of this source, and may be replaced. If it is neither, this throws. */
async function isDone(job: Job, options: EncodeOptions, path: string, modifiedMs: number): Promise<boolean> {
  const { source, entry, earlier } = job;
  const { hasSignature, summary } = await inspectOutput(path);
  // A date in the future is a wrong clock, and no output could ever be newer.
  const isOlder = modifiedMs < source.modifiedMs && source.modifiedMs <= Date.now();
  const isSourceSame =
    earlier === undefined ||
    (earlier.sourceBytes === entry.sourceBytes && earlier.sourceModifiedMs === entry.sourceModifiedMs);

  if (earlier?.sha256 === (await sha256Of(path))) {
    if (!summary || isOlder || !isSourceSame || earlier.settings !== describeSettings(options)) return false;
    if (earlier.source !== entry.source) appendToLedger(job.folder, { ...earlier, ...entry });
    return true;
  }
  if (earlier?.sha256 !== undefined && hasSignature && !summary) return false;
  if (summary && !isOlder && isSourceSame && hasSettings(summary, options) && (await hasLengthOf(source, summary))) {
    if (earlier === undefined) appendToLedger(job.folder, entry);
    return true;
  }
  const what = hasSignature ? `is not known to be an output of ${source.path}` : "is not a Melisma file";
  throw new FileError(path, "io", `already exists, and ${what}; move it, or add --force to replace it`);
}

/** A file shows only its bitrate, so it cannot be known to have any other setting. */
function hasSettings(summary: StreamSummary, options: EncodeOptions): boolean {
  const { bitrate = DEFAULT_BITRATE_KBPS, ...others } = options;
  return (
    Math.round(1000 * bitrate) === Math.round(1000 * summary.targetBitrateKbps) && describeSettings(others) === "{}"
  );
}

/** The same text for options that give the same output. */
function describeSettings({ force: _force, ...settings }: EncodeOptions): string {
  return JSON.stringify(Object.fromEntries(Object.entries(settings).sort(([a], [b]) => (a < b ? -1 : 1))));
}
