/**
 * Reads the piecewise-linear curve through (`xs`, `ys`) at the positions `scale` × `at`, into `out`.
 * `xs` and `at` ascend. Beyond its ends the curve is flat.
 */
export function sampleCurve(
  xs: Float64Array,
  ys: Float64Array,
  at: Float64Array,
  scale = 1,
  out: Float64Array = new Float64Array(at.length),
): Float64Array {
  const last = xs.length - 1;
  const count = at.length;
  let i = 0;
  for (; i < count && at[i] * scale <= xs[0]; i++) out[i] = ys[0];
  for (let right = 1; right <= last && i < count; right++) {
    const rightX = xs[right];
    let x = at[i] * scale;
    if (x >= rightX) continue;
    const leftX = xs[right - 1];
    const leftY = ys[right - 1];
    const slope = (ys[right] - leftY) / (rightX - leftX);
    do {
      out[i++] = leftY + slope * (x - leftX);
      if (i === count) return out;
      x = at[i] * scale;
    } while (x < rightX);
  }
  for (; i < count; i++) out[i] = ys[last];
  return out;
}

/** How much of the axis each point stands for: half the way to each neighbour, and at least 1. */
export function cellWidths(xs: Float64Array): Float64Array {
  const last = xs.length - 1;
  return xs.map((_, i) => (xs[Math.min(i + 1, last)] - xs[Math.max(i - 1, 0)] + (i === 0 || i === last ? 1 : 0)) / 2);
}
