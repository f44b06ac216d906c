/** Stands in for zero power, 200 dB down, so that every level has a logarithm. */
export const MIN_DENSITY = 1e-20;

/**
 * The mean of `density` around each of the positions `scale` × `points`, under a triangle that reaches to the
 * neighbouring points. `density[i]` lies at position i + 1; negative entries are unknown. A point with nothing known
 * under its triangle takes the geometric mean of the nearest known entries.
 */
export function smoothOnto(density: Float64Array, points: Float64Array, scale = 1): Float64Array {
  const last = points.length - 1;
  const means = new Float64Array(points.length);
  for (let i = 0; i <= last; i++) {
    const centre = scale * points[i];
    const low = i === 0 ? 0 : scale * points[i - 1];
    const high = i === last ? 2 * centre - low : scale * points[i + 1];
    let sum = 0;
    let weightSum = 0;
    for (let k = Math.floor(low) + 1; k < high && k <= density.length; k++) {
      if (density[k - 1] < 0) continue;
      const weight = k < centre ? (k - low) / (centre - low) : (high - k) / (high - centre);
      sum += weight * density[k - 1];
      weightSum += weight;
    }
    means[i] = MIN_DENSITY + (weightSum > 0 ? sum / weightSum : nearestKnown(density, centre));
  }
  return means;
}

function nearestKnown(density: Float64Array, position: number): number {
  let below = Math.min(Math.floor(position), density.length) - 1;
  let above = below + 1;
  while (below >= 0 && density[below] < 0) below--;
  while (above < density.length && density[above] < 0) above++;
  if (below < 0) return density[above];
  return above === density.length ? density[below] : Math.sqrt(density[below] * density[above]);
}
