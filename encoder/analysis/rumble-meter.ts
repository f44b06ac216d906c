import { CODEC_RATE_HZ } from "../../src/clock.js";
import { hannWindow } from "../../src/dsp/hann-window.js";
import { RealFft } from "../../src/dsp/real-fft.js";
import { UNVOICED_SPACING_HZ } from "../../src/model/layout.js";
import { HOP_SAMPLES, type Hop } from "./hop.js";
import { smoothOnto } from "./smoothing.js";
import { binPowerScale } from "./voiced-spectrum.js";

const DECIMATION = 16;
const HOP = HOP_SAMPLES / DECIMATION;
const WINDOW = 256;
const BIN_HZ = CODEC_RATE_HZ / DECIMATION / WINDOW;
const RUMBLE_TOP_HZ = 200;
/** Nearer to the first harmonic, its own movement over so long a window would pass for noise. */
const TOP_SHARE_OF_PITCH = 0.7;
/** The short window's reading, times this, caps the long one's, so that a thump is not smeared in time. */
const MAX_RATIO = 2;

/** Measures hum and rumble below the voice. The ear resolves them finely, so this takes a window of 85 ms. */
export class RumbleMeter {
  readonly #decimated = new Float64Array(WINDOW);
  readonly #density = new Float64Array(Math.ceil((2 * RUMBLE_TOP_HZ) / BIN_HZ));

  /** Call once a hop. Replaces the lowest noise levels of `hop`, which is centred on `signal[centre]`. The window ends with the signal at the latest. */
  refine(hop: Hop, signal: Float64Array, centre: number, noiseHz: Float64Array): void {
    const density = this.#measure(signal, Math.min(centre, signal.length - (WINDOW / 2) * DECIMATION));
    const topHz = Math.min(RUMBLE_TOP_HZ, TOP_SHARE_OF_PITCH * hop.pitchHz || RUMBLE_TOP_HZ);
    density.fill(-1, Math.floor(topHz / BIN_HZ));
    const replace = (levels: Float64Array, hz: Float64Array): void => {
      const fine = smoothOnto(density, hz, 1 / BIN_HZ);
      for (let i = 0; hz[i] < topHz; i++) levels[i] = Math.min(MAX_RATIO * levels[i], fine[i]);
    };
    replace(hop.noiseDensity, noiseHz);
    if (hop.pitchHz === 0) replace(hop.density, UNVOICED_HZ);
  }

  #measure(signal: Float64Array, centre: number): Float64Array {
    const decimated = this.#decimated.copyWithin(0, HOP);
    for (let n = WINDOW - HOP; n < WINDOW; n++) {
      const at = centre + (n - WINDOW / 2) * DECIMATION;
      let sum = 0;
      for (let k = 1 - DECIMATION; k < DECIMATION; k++) sum += (DECIMATION - Math.abs(k)) * signal[at + k];
      decimated[n] = sum / DECIMATION ** 2;
    }
    const fft = RealFft.atLeast(WINDOW);
    const window = hannWindow(WINDOW);
    for (let n = 0; n < WINDOW; n++) fft.samples[n] = window[n] * decimated[n];
    fft.forward();
    for (let k = 1; k <= this.#density.length; k++) {
      this.#density[k - 1] = (binPowerScale(WINDOW) / BIN_HZ) * (fft.bins[2 * k] ** 2 + fft.bins[2 * k + 1] ** 2);
    }
    return this.#density;
  }
}

const UNVOICED_HZ = new Float64Array(Math.ceil(RUMBLE_TOP_HZ / UNVOICED_SPACING_HZ) + 1).map(
  (_, i) => (i + 1) * UNVOICED_SPACING_HZ,
);
