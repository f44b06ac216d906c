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
  let right = 1;
  for (let i = 0; i < at.length; i++) {
    const x = at[i] * scale;
    if (x <= xs[0]) out[i] = ys[0];
    else if (x >= xs[last]) out[i] = ys[last];
    else {
      while (xs[right] < x) right++;
      const share = (x - xs[right - 1]) / (xs[right] - xs[right - 1]);
      out[i] = ys[right - 1] + share * (ys[right] - ys[right - 1]);
    }
  }
  return out;
}

/** How much of the axis each point stands for: half the way to each neighbour, and at least 1. */
export function cellWidths(xs: Float64Array): Float64Array {
  const last = xs.length - 1;
  return xs.map((_, i) => (xs[Math.min(i + 1, last)] - xs[Math.max(i - 1, 0)] + (i === 0 || i === last ? 1 : 0)) / 2);
}
