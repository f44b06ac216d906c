import { joinChunks } from "../../src/bitstream/join-chunks.js";
import { MelismaError } from "../../src/error.js";
import type { Warn } from "../audio/audio-source.js";
import type { Recording } from "../audio/recording.js";
import { MAX_EXCERPT_SECONDS } from "./limits.js";

export interface Excerpt {
  samples: Float32Array;
  sampleRate: number;
  startSeconds: number;
}

export interface ExcerptRange {
  startSeconds: number;
  /** By default, to the end or to the limit. */
  durationSeconds?: number;
}

/** Takes a stretch of a recording, and reads no further. */
export async function readExcerpt(source: Recording, range: ExcerptRange, warn: Warn): Promise<Excerpt> {
  const { sampleRate } = source;
  const { startSeconds, durationSeconds = MAX_EXCERPT_SECONDS } = range;
  const first = Math.round(startSeconds * sampleRate);
  const end = first + Math.max(1, Math.round(durationSeconds * sampleRate));
  const pieces: Float32Array[] = [];
  let readCount = 0;
  for await (const block of source.blocks) {
    const piece = block.slice(Math.max(0, first - readCount), end - readCount);
    if (piece.length > 0) pieces.push(piece);
    readCount += block.length;
    if (readCount > end) break;
  }

  if (readCount === 0) throw new MelismaError("invalid-argument", "has no samples; give a recording with sound in it");
  if (readCount <= first) {
    const cause = `ends at ${(readCount / sampleRate).toFixed(3)} s`;
    throw new MelismaError("invalid-argument", `${cause}; give a --start before that`);
  }
  if (readCount > end && range.durationSeconds === undefined) {
    warn(`a page holds ${MAX_EXCERPT_SECONDS} s, so the rest is left out; choose a part with --start and --duration`);
  }
  const samples = joinChunks<Float32Array>(Float32Array, pieces);
  if (!samples.every(Number.isFinite)) warn("NaN or infinite samples were taken as silence");
  return { samples: samples.map((sample) => (Number.isFinite(sample) ? sample : 0)), sampleRate, startSeconds };
}
