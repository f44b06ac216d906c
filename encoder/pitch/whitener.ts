import { hannWindow } from "../../src/dsp/hann-window.js";
import { levinson } from "../../src/model/levinson.js";

/** Enough for the tilt and two formants, and too few to cancel the harmonics of a high voice. */
const ORDER = 6;
const WINDOW_SAMPLES = 320;
/** The share of white noise assumed. It bounds how far the valleys, where the real noise is, are lifted. */
const NOISE_FLOOR = 0.0003;
/** Gaussian lag window, in radians per sample. */
const SMOOTHING = 0.04;
/** How much of the last estimate stays at each hop. A filter that moves fast makes periods differ. */
const MEMORY = 0.7;

/** Flattens the spectrum by linear prediction, so that one strong harmonic cannot pass for the pitch. */
export class Whitener {
  static readonly historySamples = WINDOW_SAMPLES;
  readonly #autocorrelation = new Float64Array(ORDER + 1);
  readonly #windowed = new Float64Array(WINDOW_SAMPLES);

  /** Fills `out` with the whitened samples that end at `signal[end − 1]`. */
  process(signal: Float64Array, end: number, out: Float64Array): void {
    const window = hannWindow(WINDOW_SAMPLES);
    const windowed = this.#windowed;
    const autocorrelation = this.#autocorrelation;
    for (let n = 0; n < WINDOW_SAMPLES; n++) windowed[n] = window[n] * signal[end - WINDOW_SAMPLES + n];
    for (let lag = 0; lag <= ORDER; lag++) {
      let sum = 0;
      for (let n = lag; n < WINDOW_SAMPLES; n++) sum += windowed[n] * windowed[n - lag];
      const weight = lag === 0 ? 1 + NOISE_FLOOR : Math.exp(-0.5 * (SMOOTHING * lag) ** 2);
      autocorrelation[lag] = MEMORY * autocorrelation[lag] + weight * sum + (lag === 0 ? 1e-30 : 0);
    }
    const filter = levinson(autocorrelation);
    for (let i = 0, n = end - out.length; i < out.length; i++, n++) {
      let sum = 0;
      for (let k = 0; k <= ORDER; k++) sum += filter[k] * signal[n - k];
      out[i] = sum;
    }
  }
}
