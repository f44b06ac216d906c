/** 42 dB over full scale, which is as far as float recorders go. */
const MAX_SAMPLE = 128;

/** In place: limits huge samples, and silences NaN and infinite ones. Returns how many it silenced. */
export function makeFinite(samples: Float32Array): number {
  let count = 0;
  for (let n = 0; n < samples.length; n++) {
    if (Math.abs(samples[n]) <= MAX_SAMPLE) continue;
    if (!Number.isFinite(samples[n])) count++;
    samples[n] = Number.isFinite(samples[n]) ? Math.sign(samples[n]) * MAX_SAMPLE : 0;
  }
  return count;
}
