/** Samples run through each all-pass stage before the span, per sample of its longest group delay. */
const WARM_UP_FACTOR = 2;
const WARM_UP_MARGIN_SAMPLES = 32;

/**
 * The signal and its warped delays d_1..d_count (Kim 2003, eqs. 3.7, 3.11), over `length` samples from `start`.
 * Outside the recording is silence.
 */
export function warpedDelays(
  samples: Float32Array,
  start: number,
  length: number,
  count: number,
  lambda: number,
): Float64Array[] {
  const warmUp = WARM_UP_MARGIN_SAMPLES + Math.ceil((WARM_UP_FACTOR * count * (1 + lambda)) / (1 - lambda));
  const line = new Float64Array(warmUp + length).map((_, n) => samples[start - warmUp + n] ?? 0);
  const delays = [line.slice(warmUp)];
  while (delays.length <= count) {
    let lastInput = 0;
    let lastOutput = 0;
    for (let n = 0; n < line.length; n++) {
      lastOutput = lastInput + lambda * (lastOutput - line[n]);
      lastInput = line[n];
      line[n] = lastOutput;
    }
    delays.push(line.slice(warmUp));
  }
  return delays;
}
