import { clamp } from "../../../src/dsp/scales.js";
import type { Sinusoids } from "./oscillator-bank.js";
import type { Spectrum } from "./spectrum.js";

/** Under the last bit of 24. */
const LEAST_AMPLITUDE = 1e-8;
/** The squares of a sinusoid's bins add up to this share of its amplitude's square. */
const HANN_POWER = 3 / 8;
/** A valley above this share of the lower top is a ripple on one gliding partial, and parts nothing. */
const RIPPLE_DEPTH = 0.7;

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
  readonly upperEdges: Float64Array;
  /** The spacing of the bins that it was found in. */
  readonly resolutions: Float64Array;
  /** The magnitude of its top bin, and the mean of its two valleys'. */
  readonly heights: Float64Array;
  readonly floors: Float64Array;

  constructor(capacity: number) {
    const column = (): Float64Array => new Float64Array(capacity);
    this.amplitudes = column();
    this.frequencies = column();
    this.phases = column();
    this.centres = column();
    this.powers = column();
    this.upperEdges = column();
    this.resolutions = column();
    this.heights = column();
    this.floors = column();
  }

  /** Adds the peaks between two bins, of which each gives half. Tops within `rippleBins` of a peak's start may be one. */
  pick(spectrum: Spectrum, firstBin: number, lastBin: number, rippleBins = 0): void {
    const { magnitudes } = spectrum;
    let low = firstBin;
    let height = 0;
    for (let k = firstBin; k < lastBin; ) {
      const valley = k;
      while (k < lastBin && magnitudes[k + 1] >= magnitudes[k]) k++;
      const isRipple = k - low <= rippleBins && magnitudes[valley] > RIPPLE_DEPTH * Math.min(height, magnitudes[k]);
      if (valley > low && !isRipple) {
        this.#add(spectrum, low, valley, height);
        low = valley;
        height = 0;
      }
      height = Math.max(height, magnitudes[k]);
      while (k < lastBin && !(magnitudes[k + 1] >= magnitudes[k])) k++;
    }
    this.#add(spectrum, low, lastBin, height);
  }

  #add({ re, im, magnitudes, size }: Spectrum, low: number, high: number, height: number): void {
    if (!(height > LEAST_AMPLITUDE && height < Number.POSITIVE_INFINITY)) return;
    let x = 0;
    let y = 0;
    let xMoment = 0;
    let yMoment = 0;
    let power = 0;
    let powerMoment = 0;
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
    if (!(square > 0)) return;
    const i = this.count++;
    this.amplitudes[i] = Math.sqrt(square);
    this.phases[i] = Math.atan2(y, x) / (2 * Math.PI);
    // The phase's slope: the bins weighted by their frequencies add up to the derivative.
    this.frequencies[i] = clamp((xMoment * x + yMoment * y) / square, low, high) / size;
    this.centres[i] = powerMoment / power / size;
    this.powers[i] = power / (2 * HANN_POWER);
    this.upperEdges[i] = high / size;
    this.resolutions[i] = 1 / size;
    this.heights[i] = height;
    this.floors[i] = (magnitudes[low] + magnitudes[high]) / 2;
  }
}
