import { MelismaError } from "../../src/error.js";
import type { Recording } from "./recording.js";

/**
 * The samples from number `first` up to `end`, with up to `margin` more on each side; it reads no further. A recording
 * that has samples, but none from `first` on, is an error.
 */
export async function* readSpan(
  source: Recording,
  first: number,
  end: number,
  margin = 0,
): AsyncGenerator<Float32Array> {
  let readCount = 0;
  for await (const block of source.blocks) {
    const piece = block.slice(Math.max(0, first - margin - readCount), end + margin - readCount);
    if (piece.length > 0) yield piece;
    readCount += block.length;
    if (readCount >= end + margin) break;
  }
  if (readCount > 0 && readCount <= first) {
    const cause = `ends at ${(readCount / source.sampleRate).toFixed(3)} s`;
    throw new MelismaError("invalid-argument", `${cause}; give a --start before that`);
  }
}
