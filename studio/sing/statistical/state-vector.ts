import { cellWidths } from "../../../src/dsp/curve.js";
import { dbToPower, powerToDb } from "../../../src/dsp/scales.js";

export const STATES_PER_PHONE = 5;

/** The speech that the voice learns from has nothing above this. */
const SPEECH_TOP_HZ = 6900;
export const SPEECH_BANDS = 44;
/** The bands are evenly spaced below this, and on a log scale above it. */
const CORNER_HZ = 1200;
const LOWEST_HZ = 100;

export const BANDS_HZ = Float64Array.of(
  ...Array.from({ length: SPEECH_BANDS }, (_, band) => {
    const ratio = (SPEECH_TOP_HZ + CORNER_HZ) / (LOWEST_HZ + CORNER_HZ);
    return (LOWEST_HZ + CORNER_HZ) * ratio ** (band / (SPEECH_BANDS - 1)) - CORNER_HZ;
  }),
  ...[7800, 9000, 10_500, 12_000, 14_000, 16_500, 19_500],
);
export const BAND_WIDTHS_HZ = cellWidths(BANDS_HZ);
export const NOISE_BANDS_HZ = Float64Array.of(300, 1000, 2000, 3500, 6000, 11_000);

// A state's vector starts with its envelope: the power per hertz at `BANDS_HZ`, in dB under the total power.
/** The noise's share of the envelope at `NOISE_BANDS_HZ`, in dB. */
export const NOISE = BANDS_HZ.length;
/** The total power, in dB over a usual vowel's. */
export const LEVEL = NOISE + NOISE_BANDS_HZ.length;
/** How much of the state is voiced, and how much of the phone it takes, each out of `WHOLE`. */
export const VOICING = LEVEL + 1;
export const SHARE = VOICING + 1;
export const STATE_SIZE = SHARE + 1;
export const PHONE_SIZE = STATES_PER_PHONE * STATE_SIZE;
/** Makes a share count for about as much as a level in dB. */
export const WHOLE = 50;

/** A view of one state of a phone. */
export function stateOf(states: Float64Array, index: number): Float64Array {
  return states.subarray(index * STATE_SIZE, (index + 1) * STATE_SIZE);
}

export function envelopePowerDb(envelopeDb: Float64Array): number {
  let power = 0;
  for (let band = 0; band < BANDS_HZ.length; band++) power += BAND_WIDTHS_HZ[band] * dbToPower(envelopeDb[band]);
  return powerToDb(power);
}

/** Adds `scale` × `vector` to `sum`. */
export function addScaled(sum: Float64Array, vector: ArrayLike<number>, scale: number): Float64Array {
  for (let i = 0; i < sum.length; i++) sum[i] += scale * vector[i];
  return sum;
}

/** Means under a triangle. It narrows at the ends to stay even about its band, so that a slope is kept. */
export function trendOf(levelsDb: Float64Array, reachBands: number): Float64Array {
  return levelsDb.map((_, band) => {
    const reach = Math.min(reachBands, band, levelsDb.length - 1 - band);
    let sum = 0;
    for (let step = -reach; step <= reach; step++) sum += (reach + 1 - Math.abs(step)) * levelsDb[band + step];
    return sum / (reach + 1) ** 2;
  });
}
