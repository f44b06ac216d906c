import { type LfShape, solveLf } from "./lf-shape.js";

/**
 * The LF flow derivative (Kim 2003, eq. 3.34) as a function of time in periods, with closures at the whole numbers.
 * It is not band-limited, so its samples alias at high pitch: render sound from `lfHarmonics`.
 */
export function lfPulse(shape: LfShape): (phase: number) => number {
  const { open, closed, omega, alpha, epsilon } = solveLf(shape);
  const openScale = -1 / Math.sin(omega * open);
  const tail = Math.exp(-epsilon * closed);
  return (phase) => {
    const t = phase - Math.floor(phase);
    if (t < closed) return (tail - Math.exp(-epsilon * t)) / (1 - tail);
    return openScale * Math.exp(alpha * (t - 1)) * Math.sin(omega * (t - closed));
  };
}
