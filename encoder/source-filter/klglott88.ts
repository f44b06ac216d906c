import type { Harmonics } from "../../src/model/lf-spectrum.js";

/**
 * The Fourier coefficients of the KLGLOTT88 flow derivative, in the conventions of `lfHarmonics`. Putting Kim's
 * equality constraint (eq. 3.4) into his eq. 3.2 leaves one pulse, 2u - 3u^2 as u crosses the open phase, and its size.
 */
export function klglottHarmonics(openQuotient: number, count: number): Harmonics {
  const real = new Float64Array(count);
  const imag = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const x = 2 * Math.PI * (k + 1) * openQuotient;
    const cosine = Math.cos(x);
    const sine = Math.sin(x);
    const scale = openQuotient / (x * x);
    real[k] = scale * ((6 * sine) / x - 2 * cosine - 4);
    imag[k] = scale * ((6 * (1 - cosine)) / x - 2 * sine - x);
  }
  return { real, imag };
}
