import { CODEC_RATE_HZ, TICKS_PER_SAMPLE } from "../clock.js";

/** Wave weights reach this far; above it the voice model always speaks. */
const TOP_HZ = 12_000;
const TICKS_PER_BIN = (CODEC_RATE_HZ * TICKS_PER_SAMPLE) / (2 * TOP_HZ);

/** What a band holds: noise without harmonics, what lies between two harmonics, or one harmonic. */
export const PLAIN = 0;
export const VALLEY = 1;
export const PEAK = 2;
export const BAND_KINDS = 3;

/** Resolution 0 leaves a band to the voice model; each one above it has finer steps. */
export const RESOLUTION_COUNT = 12;

/** The size of a block of frames. With `periodCount` whole periods, harmonic h lies just below bin 2 h `periodCount`. */
export interface BlockSize {
  ticks: number;
  /** 0 unless every frame is voiced. */
  periodCount: number;
}

export const EMPTY_BLOCK: Readonly<BlockSize> = { ticks: 0, periodCount: 0 };

/** The size of a block with one more frame. */
export function grownBy(block: BlockSize, frame: BlockSize): BlockSize {
  const isVoiced = frame.periodCount > 0 && (block.periodCount > 0 || block.ticks === 0);
  return { ticks: block.ticks + frame.ticks, periodCount: isVoiced ? block.periodCount + frame.periodCount : 0 };
}

/** A run of bins that share one resolution. */
export interface WaveBand {
  start: number;
  end: number;
  kind: number;
}

export function binCount({ ticks }: BlockSize): number {
  return Math.floor(ticks / TICKS_PER_BIN);
}

/** The bands of a block, from the bottom. Integers only, as parsing depends on them. */
export function waveBands(size: BlockSize): WaveBand[] {
  const bands: WaveBand[] = [];
  const top = binCount(size);
  const periods = size.periodCount;
  let at = 0;
  const fillTo = (end: number, kind: number): void => {
    while (at < end) {
      const width = 6 + (at >> 3);
      const next = end - at < width + (width >> 1) ? end : at + width;
      bands.push({ start: at, end: next, kind });
      at = next;
    }
  };
  for (let harmonic = 1; periods > 0 && (2 * harmonic + 1) * periods <= top; harmonic++) {
    const centre = 2 * harmonic * periods;
    // Jitter widens the higher harmonics, until no valley is left between them.
    const natural = 2 + (centre >> 5);
    const reach = natural + 1 >= periods ? periods : natural;
    fillTo(centre - reach, harmonic === 1 ? PLAIN : VALLEY);
    bands.push({ start: at, end: centre + reach, kind: PEAK });
    at = centre + reach;
  }
  if (periods === 0) fillTo(top, PLAIN);
  return bands;
}
