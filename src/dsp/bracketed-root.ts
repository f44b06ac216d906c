/** Each step at least halves the bracket, so this many exhaust a double. */
const MAX_STEPS = 64;

/**
 * The zero of a continuous `f` between `low` and `high`, by Ridders' method: as sure as bisection, and quadratic near
 * the root. Where `f` has one sign at both ends, returns the end at which it is nearer zero.
 */
export function bracketedRoot(f: (x: number) => number, low: number, high: number, tolerance = 1e-13): number {
  let a = low;
  let b = high;
  let fa = f(a);
  let fb = f(b);
  for (let step = 0; step < MAX_STEPS && fa * fb < 0 && Math.abs(b - a) > tolerance; step++) {
    const middle = (a + b) / 2;
    const fMiddle = f(middle);
    const x = middle + ((middle - a) * Math.sign(fa) * fMiddle) / Math.sqrt(fMiddle * fMiddle - fa * fb);
    const fx = f(x);
    if (step > 0 && Math.abs(x - b) <= tolerance && Math.abs(fx) <= tolerance) return x;
    if (fx * fMiddle < 0) {
      a = middle;
      fa = fMiddle;
    } else if (fx * fb < 0) {
      a = b;
      fa = fb;
    }
    b = x;
    fb = fx;
  }
  return Math.abs(fa) < Math.abs(fb) ? a : b;
}
