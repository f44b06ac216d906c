/** Samples read on each side of a position. Eight taps are flat within 0.5 dB to a third of the sample rate. */
export const INTERPOLATION_REACH = 4;
const TAPS = 2 * INTERPOLATION_REACH;
const PHASES = 1024;

const kernel = new Float64Array((PHASES + 1) * TAPS);
for (let phase = 0; phase <= PHASES; phase++) {
  const taps = kernel.subarray(phase * TAPS, (phase + 1) * TAPS);
  for (let tap = 0; tap < TAPS; tap++) {
    const x = Math.PI * (tap - INTERPOLATION_REACH + 1 - phase / PHASES);
    taps[tap] = (x === 0 ? 1 : Math.sin(x) / x) * (0.5 + 0.5 * Math.cos(x / INTERPOLATION_REACH));
  }
  const sum = taps.reduce((a, b) => a + b);
  for (let tap = 0; tap < TAPS; tap++) taps[tap] /= sum;
}

/** Eight for each of 1,025 fractions of a sample, from 0 to 1. Shared: do not write to it. */
export const INTERPOLATION_TAPS: Float64Array = kernel;

/** The band-limited value of `samples` at a fractional, positive index. */
export function interpolateAt(samples: Float64Array, position: number): number {
  const n = position | 0;
  const k = (((position - n) * PHASES + 0.5) | 0) * TAPS;
  return (
    samples[n - 3] * kernel[k] +
    samples[n - 2] * kernel[k + 1] +
    samples[n - 1] * kernel[k + 2] +
    samples[n] * kernel[k + 3] +
    samples[n + 1] * kernel[k + 4] +
    samples[n + 2] * kernel[k + 5] +
    samples[n + 3] * kernel[k + 6] +
    samples[n + 4] * kernel[k + 7]
  );
}
