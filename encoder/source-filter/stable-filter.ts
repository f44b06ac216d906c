import { reflectionCoefficients } from "../../src/model/levinson.js";
import { fitWarpedLp } from "../../src/model/warped-lp.js";

/** Keeps the spectrum finite where a pole lies on the unit circle. */
const LEAST_POWER = 1e-9;

/**
 * `a` itself if 1/A is stable, and otherwise the stable filter whose magnitude has the same shape. Refitting the power
 * spectrum mirrors the outer poles into the unit circle, without having to find them.
 */
export function stableFilter(a: Float64Array): Float64Array {
  if (reflectionCoefficients(a)) return a;
  const powerAt = (omega: number): number => {
    const cosine = Math.cos(omega);
    const sine = Math.sin(omega);
    let real = 0;
    let imag = 0;
    for (let k = 0; k < a.length; k++) {
      const turned = real * cosine - imag * sine + a[k];
      imag = real * sine + imag * cosine;
      real = turned;
    }
    return 1 / (real * real + imag * imag + LEAST_POWER);
  };
  return fitWarpedLp(powerAt, a.length - 1, 0);
}
