/** Straight lines between so many points of a cycle are within 10⁻⁷, and several times quicker than `Math.cos`. */
const STEPS = 8192;
const STEPS_PER_RADIAN = STEPS / (2 * Math.PI);
const COSINES = new Float64Array(STEPS + 1).map((_, i) => Math.cos(i / STEPS_PER_RADIAN));

export function cosine(radians: number): number {
  const position = Math.abs(radians) * STEPS_PER_RADIAN;
  const whole = Math.floor(position);
  const i = whole & (STEPS - 1);
  return COSINES[i] + (position - whole) * (COSINES[i + 1] - COSINES[i]);
}

export function sine(radians: number): number {
  return cosine(radians - Math.PI / 2);
}
