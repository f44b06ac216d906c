/** Stands in for zero power, 200 dB down, so that every level has a logarithm. */
export const MIN_DENSITY = 1e-20;

/**
 * Fills `means` with the mean of `density` around the first of the positions `scale` × `points`, under a triangle that
 * reaches to the neighbouring points. The first `count` entries of `density` lie at 1, 2, 3…, or else at `positions`,
 * which ascend. A point with nothing under its triangle takes the geometric mean of the nearest entries.
 */
export function smoothOnto(
  density: Float64Array,
  points: Float64Array,
  scale: number,
  means: Float64Array,
  count: number = density.length,
  positions: Int32Array = COUNTING,
): Float64Array {
  const last = points.length - 1;
  // Between two points, each entry is shared by the falling side of one triangle and the rising side of the next.
  let sum = 0;
  let weightSum = 0;
  let low = 0;
  let n = 0;
  for (let i = 0; i <= means.length; i++) {
    const high = i <= last ? scale * points[i] : 2 * low - (last > 0 ? scale * points[last - 1] : 0);
    const perPosition = 1 / (high - low);
    const first = n;
    let falling = 0;
    let rising = 0;
    let risingWeight = 0;
    for (; n < count && positions[n] < high; n++) {
      const share = (positions[n] - low) * perPosition;
      falling += (1 - share) * density[n];
      rising += share * density[n];
      risingWeight += share;
    }
    weightSum += n - first - risingWeight;
    if (i > 0)
      means[i - 1] = MIN_DENSITY + (weightSum > 0 ? (sum + falling) / weightSum : nearest(density, count, first));
    sum = rising;
    weightSum = risingWeight;
    low = high;
  }
  return means;
}

const COUNTING = Int32Array.from({ length: 4096 }, (_, n) => n + 1);

function nearest(density: Float64Array, count: number, above: number): number {
  return Math.sqrt(density[Math.max(0, above - 1)] * density[Math.min(above, count - 1)]);
}
