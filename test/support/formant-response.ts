import { formantBandwidthHz } from "../../bench/synthetic-vowel.js";
import { powerSpectrum, RATE } from "./signals.js";
import { vowel } from "./vowels.js";

const SIZE = 4096;
const BIN_HZ = RATE / SIZE;
const SWEEP_SECONDS = 1.2;
/** The editor has found its formants by now. */
const SETTLED_SECONDS = 0.1;
/** A formant's frequency is the middle of its peak this far down, and its width is taken this far down. */
const MIDDLE_DB = 1.5;
const WIDTH_DB = 3;

/** A whole tract has a resonance in every kilohertz. Without these, the fourth and fifth formants would be mere shoulders. */
const UPPER_FORMANTS_HZ = Array.from({ length: 21 }, (_, i) => 3500 + 1000 * i);

export interface MeasuredFormant {
  hz: number;
  levelDb: number;
  widthHz: number;
}

/** Each formant's frequency and bandwidth, from the first three frequencies. */
export function wholeTract(lowerHz: number[]): number[][] {
  return [...lowerHz, ...UPPER_FORMANTS_HZ].map((hz) => [hz, formantBandwidthHz(hz)]);
}

/** A vowel that rises by a fifth and falls again, so that its harmonics pass every frequency from twice the lowest pitch. */
export function sweptVowel(formants: number[][], lowestHz: number): Float32Array {
  return vowel(
    SWEEP_SECONDS,
    (seconds) => lowestHz * 1.5 ** (1 - Math.abs((2 * seconds) / SWEEP_SECONDS - 1)),
    formants,
  );
}

function longTermSpectrum(samples: Float32Array): Float64Array {
  const sum = new Float64Array(SIZE / 2);
  for (let start = SETTLED_SECONDS * RATE; start + SIZE <= samples.length; start += SIZE / 4) {
    for (const [k, power] of powerSpectrum(samples, start, SIZE).entries()) sum[k] += power;
  }
  return sum;
}

/** The envelope of `vowel`, in closed form. */
export function envelopeDb(formants: number[][], hz: number): number {
  const w = (2 * Math.PI * hz) / RATE;
  const poleDb = (radius: number, angle: number): number =>
    -10 * Math.log10(1 + radius ** 2 - 2 * radius * Math.cos(w - angle));
  return formants.reduce(
    (db, [centreHz, widthHz]) => {
      const [radius, angle] = [Math.exp((-Math.PI * widthHz) / RATE), (2 * Math.PI * centreHz) / RATE];
      return db + poleDb(radius, angle) + poleDb(radius, -angle);
    },
    poleDb(0.96, 0),
  );
}

/**
 * The first five formants of a copy of a swept vowel, in the true envelope times the ratio of the long-term spectra. Each is the highest
 * point within 12% of its old frequency, and in the half of the way to each neighbour that is its own.
 */
export function measureFormants(formants: number[][], source: Float32Array, copy: Float32Array): MeasuredFormant[] {
  const [before, after] = [source, copy].map(longTermSpectrum);
  const levelsDb = after.map((power, k) => envelopeDb(formants, k * BIN_HZ) + 10 * Math.log10(power / before[k]));
  return formants.slice(0, 5).map(([hz], i) => {
    const first = Math.round(Math.max(0.88 * hz, (hz + (formants[i - 1]?.[0] ?? 0)) / 2) / BIN_HZ);
    const last = Math.round(Math.min(1.12 * hz, (hz + (formants[i + 1]?.[0] ?? RATE)) / 2) / BIN_HZ);
    const levelDb = Math.max(...levelsDb.subarray(first, last + 1));
    const edgeHz = (way: number, dropDb: number): number => {
      let k = levelsDb.indexOf(levelDb, first);
      while (levelsDb[k + way] > levelDb - dropDb) k += way;
      return BIN_HZ * (k + (way * (levelsDb[k] - levelDb + dropDb)) / (levelsDb[k] - levelsDb[k + way]));
    };
    const middleHz = (edgeHz(-1, MIDDLE_DB) + edgeHz(1, MIDDLE_DB)) / 2;
    return { hz: middleHz, levelDb, widthHz: edgeHz(1, WIDTH_DB) - edgeHz(-1, WIDTH_DB) };
  });
}
