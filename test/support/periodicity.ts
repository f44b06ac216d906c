import { RATE } from "./signals.js";

// Measures that owe nothing to the codec's own pitch tracker.

/** How alike two stretches of `size` samples are, `lag` apart around `centre`: up to 1. */
export function likeness(samples: Float32Array, centre: number, size: number, lag: number): number {
  const start = Math.round(centre - (size + lag) / 2);
  let [product, energy] = [0, 1e-30];
  for (let n = start; n < start + size; n++) {
    product += samples[n] * samples[n + lag];
    energy += samples[n] ** 2 + samples[n + lag] ** 2;
  }
  return (2 * product) / energy;
}

/**
 * The pitch at a time, from an octave and more below `nearHz` to as far above: the shortest lag that repeats nearly as
 * well as the best. 0 if nothing repeats.
 */
export function pitchHzAt(samples: Float32Array, seconds: number, nearHz: number): number {
  const period = RATE / nearHz;
  const size = Math.round(Math.max(2 * period, 400));
  const first = Math.floor(period / 3.3);
  const curve = Array.from({ length: Math.ceil(2.2 * period) - first }, (_, i) =>
    likeness(samples, seconds * RATE, size, first + i),
  );
  const peaks = curve.flatMap((b, i) => {
    const [a, c] = [curve[i - 1], curve[i + 1]];
    const offset = (0.5 * (a - c)) / (a - 2 * b + c);
    return b > a && b >= c ? [{ lag: first + i + offset, height: b - 0.25 * (a - c) * offset }] : [];
  });
  const best = Math.max(...peaks.map(({ height }) => height));
  return best < 0.5 ? 0 : RATE / (peaks.find(({ height }) => 1 - height < 0.02 + 1.5 * (1 - best))?.lag as number);
}

/** The best likeness over a stretch, at any lag from 3 to 25 ms. A buzz or a tone gives nearly 1. */
export function periodicity(samples: Float32Array, startSeconds: number, endSeconds: number): number {
  const [centre, size] = [
    ((startSeconds + endSeconds) / 2) * RATE,
    Math.round((endSeconds - startSeconds) * RATE) - 1200,
  ];
  let best = 0;
  for (let lag = 144; lag < 1200; lag += 2) best = Math.max(best, likeness(samples, centre, size, lag));
  return best;
}
