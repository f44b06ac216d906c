import { clamp } from "../../../src/dsp/scales.js";
import type { Sinusoids } from "./oscillator-bank.js";
import type { Spectrum } from "./spectrum.js";

/** Under the last bit of 24. */
const LEAST_AMPLITUDE = 1e-8;
const VALLEY = Number(1);

/**
 * A frame's peaks, from the lowest. Each is the sum of its bins from valley to valley, and not its top bin alone: that
 * is right for a partial that glides or swells, and the peaks add up to the very sample at the centre, noise included.
 */
export class Peaks implements Sinusoids {
  count = 0;
  readonly amplitudes: Float64Array;
  /** At the frame's very centre. */
  readonly frequencies: Float64Array;
  readonly phases: Float64Array;
  /** The mean frequency and the power over the whole window, which are steadier. */
  readonly centres: Float64Array;
  readonly powers: Float64Array;
  /** The frequency of the valley above. */
  readonly tops: Float64Array;
  /** The spacing of the bins that it was found in. */
  readonly resolutions: Float64Array;
  /** The valleys' mean magnitude, as a share of the top's: near 0 for a clean partial. */
  readonly floors: Float64Array;

  constructor(capacity: number) {
    [
      this.amplitudes,
      this.frequencies,
      this.phases,
      this.centres,
      this.powers,
      this.tops,
      this.resolutions,
      this.floors,
    ] = Array.from({ length: 8 }, () => new Float64Array(capacity));
  }

  /** Adds the peaks between two bins, of which each gives half. */
  pick(spectrum: Spectrum, firstBin: number, lastBin: number): void {
    const { magnitudes } = spectrum;
    for (let low = firstBin, k = low; low < lastBin; low = k) {
      let top = 0;
      for (;;) {
        while (k < lastBin && magnitudes[k + 1] >= magnitudes[k]) k++;
        top = Math.max(top, magnitudes[k]);
        while (k < lastBin && !(magnitudes[k + 1] >= magnitudes[k])) k++;
        if (k >= lastBin || VALLEY >= 1) break;
        let n = k;
        while (n < lastBin && magnitudes[n + 1] >= magnitudes[n]) n++;
        if (magnitudes[k] <= VALLEY * Math.min(top, magnitudes[n])) break;
      }
      if (top > LEAST_AMPLITUDE) this.#add(spectrum, low, k, top);
    }
  }

  #add({ re, im, magnitudes, size }: Spectrum, low: number, high: number, top: number): void {
    let [x, y, xMoment, yMoment, power, powerMoment] = [0, 0, 0, 0, 0, 0];
    for (let k = low; k <= high; k++) {
      const share = k === low || k === high ? 0.5 : 1;
      const binPower = share * magnitudes[k] * magnitudes[k];
      x += share * re[k];
      y += share * im[k];
      xMoment += share * re[k] * k;
      yMoment += share * im[k] * k;
      power += binPower;
      powerMoment += binPower * k;
    }
    const square = x * x + y * y;
    if (!(square > 0 && power < Number.POSITIVE_INFINITY)) return;
    const i = this.count++;
    this.amplitudes[i] = Math.sqrt(square);
    this.phases[i] = Math.atan2(y, x) / (2 * Math.PI);
    // The phase's slope: the bins weighted by their frequencies add up to the derivative.
    this.frequencies[i] = clamp((xMoment * x + yMoment * y) / square, low, high) / size;
    this.centres[i] = powerMoment / power / size;
    this.powers[i] = (4 / 3) * power;
    this.tops[i] = high / size;
    this.resolutions[i] = 1 / size;
    this.floors[i] = (magnitudes[low] + magnitudes[high]) / (2 * top);
  }
}
