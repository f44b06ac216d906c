import { clamp } from "../../../src/dsp/scales.js";
import type { Gaussian } from "./gaussian.js";

/** Where each formant usually lies, over all voices and vowels. */
const RANGES_HZ = [
  [250, 950],
  [750, 2500],
  [2350, 3200],
  [3100, 4200],
  [3900, 5200],
];
/** A formant that lies this far outside its range, in ln(frequency), costs as much as a missing one: 1. */
const RANGE_MARGIN = 0.15;
/** Leaving a peak without a number costs up to 1, which it does from this prominence. */
const CLEAR_PEAK_DB = 10;
/** What a track gains by keeping its number. More would hold on to a mistake. */
const LOYALTY = 0.4;
/** A peak under this multiple of the pitch is the first harmonic. */
const FUNDAMENTAL_SHARE = 1.35;
/** It is no first formant unless it stands this far over any other peak in that range. */
const FUNDAMENTAL_LEAD_DB = 4;

export interface Candidate {
  gaussian: Gaussian;
  prominenceDb: number;
  /** From 1 to 5, or 0 for a peak that is no formant. */
  formant: number;
}

/** The cheapest numbers for peaks that are in order of frequency. Any peak and any number may be left out. */
export function numberFormants(peaks: readonly Candidate[], pitchHz: number): number[] {
  const isFundamental = ({ gaussian }: Candidate): boolean => gaussian.hz < FUNDAMENTAL_SHARE * pitchHz;
  const rivals = peaks.filter((peak) => !isFundamental(peak) && peak.gaussian.hz < RANGES_HZ[0][1]);
  const rivalDb = Math.max(...rivals.map(({ gaussian }) => gaussian.levelDb));
  const costOf = (peak: Candidate, formant: number): number => {
    const { hz, levelDb } = peak.gaussian;
    const [lowHz, highHz] = RANGES_HZ[formant - 1];
    const cost =
      (Math.log(hz / clamp(hz, lowHz, highHz)) / RANGE_MARGIN) ** 2 - (peak.formant === formant ? LOYALTY : 0);
    if (!isFundamental(peak)) return cost - 1 - Math.min(1, peak.prominenceDb / CLEAR_PEAK_DB);
    if (formant > 1) return Number.POSITIVE_INFINITY;
    return cost - Math.min(1, (levelDb - rivalDb) / FUNDAMENTAL_LEAD_DB - 1);
  };
  // The best numbering of the peaks so far, by the last number that it has used.
  let best = [{ cost: 0, numbers: [] as number[] }];
  for (const peak of peaks) {
    const next = best.map(({ cost, numbers }) => ({ cost, numbers: [...numbers, 0] }));
    for (const [used, { cost, numbers }] of best.entries()) {
      for (let formant = used + 1; formant <= RANGES_HZ.length; formant++) {
        const total = cost + costOf(peak, formant);
        if (!next[formant] || total < next[formant].cost)
          next[formant] = { cost: total, numbers: [...numbers, formant] };
      }
    }
    best = next;
  }
  return best.reduce((a, b) => (b.cost < a.cost ? b : a)).numbers;
}
