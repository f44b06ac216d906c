import { CODEC_RATE_HZ } from "../../src/clock.js";
import { hannWindow } from "../../src/dsp/hann-window.js";
import { RealFft } from "../../src/dsp/real-fft.js";
import { BANDWIDTH_HZ, UNVOICED_SPACING_HZ } from "../../src/model/layout.js";
import type { Hop } from "./hop.js";
import { smoothOnto } from "./smoothing.js";
import { binPowerScale } from "./voiced-spectrum.js";

/** Like the ear, a long window for the bass and a short one, which keeps a plosive sharp, for the rest. */
const LONG_WINDOW_SAMPLES = 1024;
const SHORT_WINDOW_SAMPLES = 512;
const CROSSOVER_HZ = 800;

/** Measures the spectrum of noise around `signal[centre]`. */
export function measureUnvoiced(signal: Float64Array, centre: number, noiseHz: Float64Array): Hop {
  const density = new Float64Array(Math.floor(BANDWIDTH_HZ / UNVOICED_SPACING_HZ));
  measureInto(density, signal, centre, SHORT_WINDOW_SAMPLES);
  measureInto(density.subarray(0, Math.round(CROSSOVER_HZ / UNVOICED_SPACING_HZ)), signal, centre, LONG_WINDOW_SAMPLES);
  return { pitchHz: 0, density, noiseDensity: smoothOnto(density, noiseHz, 1 / UNVOICED_SPACING_HZ) };
}

function measureInto(density: Float64Array, signal: Float64Array, centre: number, size: number): void {
  const fft = RealFft.atLeast(size);
  const window = hannWindow(size);
  for (let n = 0; n < size; n++) fft.samples[n] = window[n] * signal[centre - size / 2 + n];
  fft.forward();
  const { bins } = fft;
  const binHz = CODEC_RATE_HZ / size;
  const scale = binPowerScale(size) / binHz;
  for (let i = 0; i < density.length; i++) {
    const position = ((i + 1) * UNVOICED_SPACING_HZ) / binHz;
    const k = 2 * Math.floor(position);
    const below = bins[k] ** 2 + bins[k + 1] ** 2;
    const above = bins[k + 2] ** 2 + bins[k + 3] ** 2;
    density[i] = scale * (below + (position - k / 2) * (above - below));
  }
}
