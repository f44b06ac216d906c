import { CODEC_RATE_HZ, periodToHz, TICKS_PER_SAMPLE, UNVOICED } from "../clock.js";
import { dbToPower } from "../dsp/scales.js";
import type { FrameSound } from "../frame-sound.js";
import { levelAt, noiseAt, type Spectrum } from "../model/spectrum.js";
import { type Stretch, WarpedTransform } from "./warped-transform.js";
import { type BlockSize, grownBy, PEAK, VALLEY, type WaveBand } from "./wave-bands.js";

/** The share of a harmonic's density that its own wobble is expected to spread into the valleys. */
const SKIRT = 0.003;
/** Each resolution after the first divides the step by this: 4.5 dB. */
const RESOLUTION_RATIO = 2 ** 0.75;
/** The step at resolution 1, over the weights' expected size. */
const COARSEST_STEP = 2.5;

/** The step of a band's weights, where the voice model expects this much power in each. */
export function waveStep(power: number, resolution: number): number {
  return (COARSEST_STEP * Math.sqrt(power)) / RESOLUTION_RATIO ** (resolution - 1);
}

/** The resolution that gives this step, not yet rounded or limited. */
export function resolutionOf(power: number, step: number): number {
  return 1 + Math.log(waveStep(power, 1) / step) / Math.log(RESOLUTION_RATIO);
}

/** What the voice model expects of the weights in each band. */
export interface Expectation {
  powers: Float64Array;
  noiseShares: Float64Array;
}

/** The decoded frames that one block of wave weights covers. */
export class SoundBlock implements BlockSize {
  ticks = 0;
  periodCount = 0;
  readonly frames: FrameSound[] = [];
  readonly #stretches: Stretch[] = [];
  readonly #startTicks: number;
  readonly #startSpectrum: Spectrum | undefined;

  /** `startSpectrum` is the last frame's before the block; a key packet does without. */
  constructor(startTicks: number, startSpectrum: Spectrum | undefined) {
    this.#startTicks = startTicks;
    this.#startSpectrum = startSpectrum;
  }

  get startSample(): number {
    return this.#startTicks / TICKS_PER_SAMPLE;
  }

  /** The frequency from one bin to the next. */
  get binHz(): number {
    return (CODEC_RATE_HZ * TICKS_PER_SAMPLE) / (2 * this.ticks);
  }

  add(frame: FrameSound): void {
    const start = (this.#startTicks + this.ticks) / TICKS_PER_SAMPLE;
    Object.assign(this, grownBy(this, { ticks: frame.lengthTicks, periodCount: frame.periodCount }));
    this.frames.push(frame);
    this.#stretches.push({ start, end: (this.#startTicks + this.ticks) / TICKS_PER_SAMPLE, bend: frame.bend });
  }

  transform(before: SoundBlock | undefined, after: SoundBlock | undefined): WarpedTransform {
    return new WarpedTransform(before ? before.#stretches : [], this.#stretches, after ? after.#stretches : []);
  }

  expectation(bands: readonly WaveBand[]): Expectation {
    const centresHz = Float64Array.from(bands, ({ start, end }) => ((start + end) / 2) * this.binHz);
    const pitchHz = 2 * this.periodCount * this.binHz;
    const levels = new Float64Array(bands.length);
    const noises = new Float64Array(bands.length);
    const spectra = [this.#startSpectrum ?? this.frames[0].spectrum, ...this.frames.map(({ spectrum }) => spectrum)];
    spectra.forEach((spectrum, j) => {
      const share = ((this.frames[j - 1]?.lengthTicks ?? 0) + (this.frames[j]?.lengthTicks ?? 0)) / (2 * this.ticks);
      const followsPitch = pitchHz > 0 && spectrum.period !== UNVOICED;
      const levelDb = levelAt(spectrum, centresHz, followsPitch ? periodToHz(spectrum.period) / pitchHz : 1);
      const noiseDb = noiseAt(spectrum, centresHz);
      for (let b = 0; b < bands.length; b++) {
        levels[b] += share * dbToPower(spectrum.gainDb + levelDb[b]);
        noises[b] += share * dbToPower(spectrum.gainDb + Math.min(noiseDb[b], levelDb[b]));
      }
    });
    const powers = Float64Array.from(bands, ({ start, end, kind }, b) => {
      const harmonicShare =
        kind === PEAK ? (2 * this.periodCount) / (end - start) : kind === VALLEY || pitchHz > 0 ? SKIRT : 1;
      return (noises[b] + harmonicShare * (levels[b] - noises[b])) * (CODEC_RATE_HZ / 2);
    });
    return { powers, noiseShares: noises.map((noise, b) => (noise * (CODEC_RATE_HZ / 2)) / powers[b]) };
  }
}
