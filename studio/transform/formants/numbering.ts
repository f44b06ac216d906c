import { clamp } from "../../../src/dsp/scales.js";
import type { Gaussian } from "./gaussian.js";

/** Where each formant usually lies, over all voices and vowels. */
const RANGES_HZ = [
  [230, 950],
  [750, 2600],
  [2250, 3300],
  [2900, 4300],
  [3700, 5200],
];
/** A formant that lies this far outside its range, in ln(frequency), costs 1. */
const RANGE_MARGIN = 0.12;
/** Numbering a peak earns 2 if it is the strongest within this distance, and 1 less for each so many dB that it lies under that. */
const NEIGHBOUR_HZ = 1000;
const DB_PER_COST = 20;
/** It also earns 1 less for each so many dB under the strongest of all, so that a faint peak is the first to go without. */
const FAINT_DB = 50;
/** The vowel triangle: an open vowel has no high second formant, and the first two add up to no more than this. */
const MAX_SUM_HZ = 2750;
/** Of each number that is passed over. */
const GAP_COST = 0.7;
/** What a track earns by keeping its number. More would hold on to a mistake. */
const LOYALTY = 0.3;
/** A peak under this multiple of the pitch is the first harmonic. So, in effect, is a low voice's hump under this frequency. */
const FUNDAMENTAL_SHARE = 1.35;
const SOURCE_PEAK_HZ = 290;
/** It earns nothing as the first formant until it stands this far over every other peak in that range. */
const FUNDAMENTAL_LEAD_DB = 11;
const LEAD_DB_PER_COST = 4;

export interface Candidate {
  gaussian: Gaussian;
  /** From 1 to 5, or 0 for a peak that is no formant. */
  formant: number;
}

/** The cheapest numbers for peaks that are in order of frequency. Any peak and any number may be left out. */
export function numberFormants(peaks: readonly Candidate[], pitchHz: number): number[] {
  const isFundamental = (hz: number): boolean => hz < Math.max(SOURCE_PEAK_HZ, FUNDAMENTAL_SHARE * pitchHz);
  const strongestDb = (isRival: (hz: number) => boolean): number =>
    Math.max(...peaks.map(({ gaussian }) => (isRival(gaussian.hz) ? gaussian.levelDb : Number.NEGATIVE_INFINITY)));
  const topDb = strongestDb((hz) => !isFundamental(hz));
  // The best numbering of the peaks so far, by the last number that it has used.
  let best = [{ cost: 0, numbers: [] as number[] }];
  for (const peak of peaks) {
    const { hz, levelDb } = peak.gaussian;
    const worth = isFundamental(hz)
      ? Math.min(
          1,
          (levelDb - strongestDb((f) => !isFundamental(f) && f < RANGES_HZ[0][1]) - FUNDAMENTAL_LEAD_DB) /
            LEAD_DB_PER_COST,
        )
      : 2 -
        (strongestDb((f) => !isFundamental(f) && Math.abs(f - hz) < NEIGHBOUR_HZ) - levelDb) / DB_PER_COST -
        (topDb - levelDb) / FAINT_DB;
    const next = best.map(({ cost, numbers }) => ({ cost, numbers: [...numbers, 0] }));
    for (let formant = 1; formant <= (isFundamental(hz) ? 1 : RANGES_HZ.length); formant++) {
      for (const [used, { cost, numbers }] of best.slice(0, formant).entries()) {
        const [lowHz, highHz] = RANGES_HZ[formant - 1];
        const topHz = formant === 2 && used === 1 ? MAX_SUM_HZ - peaks[numbers.indexOf(1)].gaussian.hz : highHz;
        const misfit = (Math.log(hz / clamp(hz, lowHz, topHz)) / RANGE_MARGIN) ** 2;
        const total =
          cost + misfit + GAP_COST * (formant - used - 1) - worth - (peak.formant === formant ? LOYALTY : 0);
        if (!next[formant] || total < next[formant].cost)
          next[formant] = { cost: total, numbers: [...numbers, formant] };
      }
    }
    best = next;
  }
  return best.reduce((a, b) => (b.cost < a.cost ? b : a)).numbers;
}
