import { SampleQueue } from "../../src/dsp/sample-queue.js";
import { clamp } from "../../src/dsp/scales.js";
import { PITCH_DELAY_HOPS, PitchTracker } from "../pitch/pitch-tracker.js";
import { HOP_SAMPLES, type Hop, LEAD_HOPS } from "./hop.js";
import { RumbleMeter } from "./rumble-meter.js";
import { measureUnvoiced } from "./unvoiced-spectrum.js";
import { measureVoiced, type PitchContour } from "./voiced-spectrum.js";

/** Hops on each side that give the slope and curvature of the pitch. */
const CONTOUR_HOPS = 2;
/** A larger change of ln(pitch) in one hop is a leap, not a glide to follow. */
const MAX_GLIDE_PER_HOP = 0.04;
/** The curvature of three noisy pitches is damped, and bounded by that of a wide, fast vibrato. */
const CURVATURE_TRUST = 0.7;
const MAX_BEND = 0.02;
/** The longest window, four periods of the lowest pitch, stays within this of its centre when it is warped. */
const REACH_SAMPLES = 13 * HOP_SAMPLES;

export const ANALYSIS_DELAY_HOPS = PITCH_DELAY_HOPS + CONTOUR_HOPS;

/** Turns a signal at the codec's rate into one measurement of pitch and spectrum for each hop. */
export class Analyser {
  readonly #tracker = new PitchTracker();
  readonly #rumble = new RumbleMeter();
  readonly #signal = new SampleQueue(-LEAD_HOPS * HOP_SAMPLES - REACH_SAMPLES);
  readonly #pitchesHz = new Float64Array(2 * CONTOUR_HOPS + 1);
  readonly #noiseHz: Float64Array;
  #hopCount = -LEAD_HOPS;

  constructor(noiseHz: Float64Array) {
    this.#noiseHz = noiseHz;
  }

  /** Takes the next hop of samples. Once n hops of the source are in, returns hop n − `ANALYSIS_DELAY_HOPS`, if there is one. */
  push(samples: Float64Array): Hop | undefined {
    const signal = this.#signal;
    signal.write(this.#hopCount++ * HOP_SAMPLES, samples);
    this.#pitchesHz.copyWithin(0, 1)[2 * CONTOUR_HOPS] = this.#tracker.push(samples);
    const centre = (this.#hopCount - ANALYSIS_DELAY_HOPS) * HOP_SAMPLES;
    if (centre < -LEAD_HOPS * HOP_SAMPLES) return undefined;
    signal.release(centre - REACH_SAMPLES);
    const hop =
      this.#pitchesHz[CONTOUR_HOPS] === 0
        ? measureUnvoiced(signal.data, centre - signal.start, this.#noiseHz)
        : measureVoiced(signal.data, centre - signal.start, this.#contour(), this.#noiseHz);
    this.#rumble.refine(hop, signal.data, centre - signal.start, this.#noiseHz);
    return centre < 0 ? undefined : hop;
  }

  #contour(): PitchContour {
    const pitchHz = this.#pitchesHz[CONTOUR_HOPS];
    let before = Math.log(this.#pitchesHz[0] / pitchHz);
    let after = Math.log(this.#pitchesHz[2 * CONTOUR_HOPS] / pitchHz);
    const isGlide = (change: number): boolean => Math.abs(change) < MAX_GLIDE_PER_HOP * CONTOUR_HOPS;
    if (!isGlide(before)) before = isGlide(after) ? -after : 0;
    if (!isGlide(after)) after = -before;
    const reachSamples = CONTOUR_HOPS * HOP_SAMPLES;
    const bend = clamp(CURVATURE_TRUST * (after + before), -MAX_BEND, MAX_BEND);
    return { pitchHz, slope: (after - before) / (2 * reachSamples), curvature: bend / reachSamples ** 2 };
  }
}
