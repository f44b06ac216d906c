import { periodToHz } from "../../src/clock.js";
import { sampleCurve } from "../../src/dsp/curve.js";
import { RealFft } from "../../src/dsp/real-fft.js";
import { dbToPower } from "../../src/dsp/scales.js";
import { type GlottalSource, HARMONIC_NUMBERS } from "../../src/model/glottal-source.js";
import { BANDWIDTH_HZ } from "../../src/model/layout.js";
import { noiseAt, type Spectrum } from "../../src/model/spectrum.js";
import type { HarmonicPhases } from "./harmonic-phases.js";

/** Table entries for each cycle of the top harmonic. At 4, that harmonic's image is 38 dB under it. */
const OVERSAMPLING = 4;

/** One period of the voice at a gain of 0 dB: the LF pulse through the tract, band-limited, to be read at any phase. */
export class PulseTable {
  /** Cubic B-spline coefficients: one period, with one entry before it and two after. */
  readonly #spline: Float64Array;
  readonly #size: number;

  constructor(spectrum: Spectrum, source: GlottalSource, phases: HarmonicPhases, lengthMs: number) {
    const pitchHz = periodToHz(spectrum.period);
    const harmonics = HARMONIC_NUMBERS.subarray(0, Math.floor(BANDWIDTH_HZ / pitchHz));
    const levelDb = sampleCurve(spectrum.layout.harmonics, spectrum.shapeDb, harmonics);
    const noiseDb = noiseAt(
      spectrum,
      harmonics.map((harmonic) => harmonic * pitchHz),
    );
    phases.follow(levelDb, spectrum.period, source, lengthMs);

    const fft = RealFft.atLeast(OVERSAMPLING * harmonics.length);
    const { size, bins, samples } = fft;
    bins.fill(0, 0, size + 2);
    for (let i = 0; i < harmonics.length; i++) {
      const power = Math.max(0, dbToPower(levelDb[i]) - dbToPower(noiseDb[i])) * pitchHz;
      // Reading through the spline multiplies each harmonic by sinc⁴, so divide by it here.
      const x = (Math.PI * (i + 1)) / size;
      const scale = Math.sqrt(power / 2 / (phases.real[i] ** 2 + phases.imag[i] ** 2 + 1e-30)) * (x / Math.sin(x)) ** 4;
      bins[2 * i + 2] = scale * phases.real[i];
      bins[2 * i + 3] = scale * phases.imag[i];
    }
    fft.inverse();
    this.#size = size;
    this.#spline = new Float64Array(size + 3);
    this.#spline.set(samples, 1);
    this.#spline[0] = samples[size - 1];
    this.#spline.set(samples.subarray(0, 2), size + 1);
  }

  /** The wave at `cycles` ≥ 0 periods after a glottal closure. */
  at(cycles: number): number {
    const spline = this.#spline;
    const position = cycles * this.#size;
    const whole = position | 0;
    const t = position - whole;
    const n = whole & (this.#size - 1);
    const a = spline[n];
    const b = spline[n + 1];
    const c = spline[n + 2];
    const d = spline[n + 3];
    return (a + 4 * b + c + t * (3 * (c - a) + t * (3 * (a - 2 * b + c) + t * (d - a + 3 * (b - c))))) / 6;
  }
}
