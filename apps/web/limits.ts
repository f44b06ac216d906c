import { MelismaError } from "../../src/error.js";

/** The page holds a recording whole, several times over, at 12 MB a minute. */
const MAX_RECORDING_MINUTES = 20;
export const MAX_RECORDING_SECONDS = 60 * MAX_RECORDING_MINUTES;
const MAX_RECORDING_MEGABYTES = 1000;

const ADVICE = "which is too much for this page; the melisma command has no such limit";

export function checkRecordingSeconds(seconds: number): void {
  if (seconds <= MAX_RECORDING_SECONDS) return;
  throw new MelismaError("limit-exceeded", `is longer than ${MAX_RECORDING_MINUTES} minutes, ${ADVICE}`);
}

export function checkRecordingBytes(byteCount: number): void {
  if (byteCount === 0) throw new MelismaError("unknown-format", "is empty");
  if (byteCount <= 1e6 * MAX_RECORDING_MEGABYTES) return;
  throw new MelismaError("limit-exceeded", `is over ${MAX_RECORDING_MEGABYTES} MB, ${ADVICE}`);
}
