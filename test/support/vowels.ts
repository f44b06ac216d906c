import { Random } from "../../src/dsp/random.js";
import { levelDb, RATE } from "./signals.js";

/** Each formant's frequency and bandwidth, in hertz. */
export const VOWELS = {
  ah: [
    [750, 90],
    [1200, 100],
    [2700, 140],
    [3500, 200],
  ],
  ee: [
    [300, 60],
    [2250, 110],
    [3000, 150],
    [3700, 200],
  ],
  oo: [
    [330, 60],
    [750, 80],
    [2500, 140],
    [3400, 200],
  ],
};
type Formants = number[][];

/** Through a resonator for each formant, in cascade. */
function throughTract(source: Float64Array, formants: Formants): Float64Array {
  for (const [hz, widthHz] of formants) {
    const radius = Math.exp((-Math.PI * widthHz) / RATE);
    const [a, b] = [2 * radius * Math.cos((2 * Math.PI * hz) / RATE), -radius * radius];
    for (let n = 0; n < source.length; n++) {
      source[n] = (1 - a - b) * source[n] + a * (source[n - 1] ?? 0) + b * (source[n - 2] ?? 0);
    }
  }
  return source;
}

export function atLevel(samples: ArrayLike<number>, db: number): Float32Array {
  const gain = 10 ** ((db - levelDb(samples)) / 20);
  return Float32Array.from(samples, (x) => gain * x);
}

/** The tract rings in over this long, which is left out: a vowel starts and stops at full strength. */
const RUN_IN_SAMPLES = 4800;

/** Band-limited pulses through a tract, at −20 dB. `weightOf` scales the pulse of each period. */
export function vowel(
  seconds: number,
  pitchHzAt: (seconds: number) => number,
  formants: Formants = VOWELS.ah,
  weightOf: (period: number) => number = () => 1,
): Float32Array {
  const source = new Float64Array(Math.round(seconds * RATE) + RUN_IN_SAMPLES);
  for (let n = 0, cycles = 0.3, period = 0; n < source.length; n++) {
    const step = pitchHzAt(Math.max(0, n - RUN_IN_SAMPLES) / RATE) / RATE;
    cycles += step;
    if (cycles < 1) continue;
    cycles -= 1;
    const [centre, weight] = [n - cycles / step, weightOf(period++)];
    for (let k = Math.max(0, n - 32); k < Math.min(source.length, n + 32); k++) {
      const x = Math.PI * (k - centre) || 1e-9;
      source[k] += ((weight * Math.sin(0.8 * x)) / x) * Math.cos(x / 66) ** 2;
    }
  }
  // The glottis falls by 6 dB an octave, after the lips' radiation, and passes no offset.
  for (let n = 0, last = 0, high = 0, low = 0; n < source.length; n++) {
    high = source[n] - last + 0.995 * high;
    last = source[n];
    low = 0.96 * low + high;
    source[n] = low;
  }
  return atLevel(throughTract(source, formants).subarray(RUN_IN_SAMPLES), -20);
}

/** Noise through a tract, at −30 dB. A whisper's formants are twice as wide. */
export function whisper(seconds: number, formants: Formants = VOWELS.ah): Float32Array {
  const random = new Random(7);
  const source = Float64Array.from({ length: Math.round(seconds * RATE) }, () => random.normal());
  return atLevel(
    throughTract(
      source,
      formants.map(([hz, widthHz]) => [hz, 2 * widthHz]),
    ),
    -30,
  );
}

export function shaped(samples: Float32Array, gainAt: (seconds: number) => number): Float32Array {
  return samples.map((x, n) => x * gainAt(n / RATE));
}
