import { clamp } from "../../src/dsp/scales.js";

/** A spectral envelope, as a power in dB at each multiple of a spacing. For a voice, those are its harmonics. */
export interface Envelope {
  spacingHz: number;
  /** From the first multiple. There is at least one. */
  levelsDb: Float64Array;
}

export interface EnvelopeEditor {
  /** Takes the envelopes of voiced frames in order of time, and gives the dB to add to each at any frequency. */
  edit(envelope: Envelope, sourceSeconds: number): (hz: number) => number;
}

/** Reads between the levels along a Catmull-Rom spline, which keeps a formant's peak where a line would blunt it. */
export function envelopeDbAt({ spacingHz, levelsDb }: Envelope, hz: number): number {
  const last = levelsDb.length - 1;
  const position = clamp(hz / spacingHz - 1, 0, last);
  const i = Math.floor(position);
  const t = position - i;
  const b = levelsDb[i];
  const c = levelsDb[Math.min(last, i + 1)];
  const a = i > 0 ? levelsDb[i - 1] : 2 * b - c;
  const d = levelsDb[Math.min(last, i + 2)];
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}
