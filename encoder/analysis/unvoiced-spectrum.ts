import { CODEC_RATE_HZ } from "../../src/clock.js";
import { BANDWIDTH_HZ, UNVOICED_SPACING_HZ } from "../../src/model/layout.js";
import { hopSlab } from "../vectors/slab.js";
import type { Hop } from "./hop.js";
import { binPowerScale, plainPowers } from "./power-spectrum.js";
import { smoothOnto } from "./smoothing.js";

/** Like the ear, a long window for the bass and a short one, which keeps a plosive sharp, for the rest. */
const LONG_WINDOW_SAMPLES = 1024;
const SHORT_WINDOW_SAMPLES = 512;
const CROSSOVER_HZ = 800;

/** Measures the spectrum of noise around `signal[centre]`. */
export function measureUnvoiced(signal: Float64Array, centre: number, noiseHz: Float64Array): Hop {
  const density = hopSlab.take(Math.floor(BANDWIDTH_HZ / UNVOICED_SPACING_HZ));
  measureInto(density, signal, centre, SHORT_WINDOW_SAMPLES);
  measureInto(density.subarray(0, Math.round(CROSSOVER_HZ / UNVOICED_SPACING_HZ)), signal, centre, LONG_WINDOW_SAMPLES);
  return {
    pitchHz: 0,
    density,
    noiseDensity: smoothOnto(density, noiseHz, 1 / UNVOICED_SPACING_HZ, hopSlab.take(noiseHz.length)),
  };
}

function measureInto(density: Float64Array, signal: Float64Array, centre: number, size: number): void {
  const powers = plainPowers(signal, centre - size / 2, size);
  const binHz = CODEC_RATE_HZ / size;
  const scale = binPowerScale(size) / binHz;
  const binsPerPoint = UNVOICED_SPACING_HZ / binHz;
  for (let i = 0; i < density.length; i++) {
    const position = (i + 1) * binsPerPoint;
    const k = position | 0;
    density[i] = scale * (powers[k] + (position - k) * (powers[k + 1] - powers[k]));
  }
}
