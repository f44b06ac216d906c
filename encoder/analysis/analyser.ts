import { SampleQueue } from "../../src/dsp/sample-queue.js";
import { clamp } from "../../src/dsp/scales.js";
import { analysisDelayHops, type Foresight } from "../foresight.js";
import type { Guide } from "../guide.js";
import { PitchTracker } from "../pitch/pitch-tracker.js";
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
/** The longest window, four periods of the lowest pitch, starts within this of its hop, when it is warped and set back. */
const REACH_SAMPLES = 24 * HOP_SAMPLES;

/** Turns a signal at the codec's rate into one measurement of pitch and spectrum for each hop. */
export class Analyser {
  readonly #foresight: Foresight;
  readonly #tracker: PitchTracker;
  readonly #rumble = new RumbleMeter();
  readonly #signal = new SampleQueue(-LEAD_HOPS * HOP_SAMPLES - REACH_SAMPLES);
  readonly #pitchesHz = new Float64Array(2 * CONTOUR_HOPS + 1);
  readonly #noiseHz: Float64Array;
  #hopCount = -LEAD_HOPS;

  constructor(noiseHz: Float64Array, foresight: Foresight, guide?: Guide) {
    this.#foresight = foresight;
    this.#tracker = new PitchTracker(foresight, guide);
    this.#noiseHz = noiseHz;
  }

  /** Takes the next hop of samples. Once n hops of the source are in, returns hop n − `analysisDelayHops`, if there is one. */
  push(samples: Float64Array): Hop | undefined {
    const signal = this.#signal;
    signal.write(this.#hopCount++ * HOP_SAMPLES, samples);
    this.#pitchesHz.copyWithin(0, 1)[CONTOUR_HOPS + this.#foresight.contourHops] = this.#tracker.push(samples);
    const end = this.#hopCount * HOP_SAMPLES;
    const centre = end - analysisDelayHops(this.#foresight) * HOP_SAMPLES;
    if (centre < -LEAD_HOPS * HOP_SAMPLES) return undefined;
    signal.release(centre - REACH_SAMPLES);
    const known = signal.data.subarray(0, end - signal.start);
    const hop =
      this.#pitchesHz[CONTOUR_HOPS] === 0
        ? measureUnvoiced(known, centre - signal.start, this.#noiseHz)
        : measureVoiced(known, centre - signal.start, this.#contour(), this.#noiseHz);
    this.#rumble.refine(hop, known, centre - signal.start, this.#noiseHz);
    return centre < 0 ? undefined : hop;
  }

  #contour(): PitchContour {
    const pitchHz = this.#pitchesHz[CONTOUR_HOPS];
    let before = Math.log(this.#pitchesHz[0] / pitchHz);
    const { contourHops, pitchHops } = this.#foresight;
    const laterHz = contourHops > 0 ? this.#pitchesHz[CONTOUR_HOPS + contourHops] : this.#tracker.tentativeHz;
    let after = (Math.log(laterHz / pitchHz) * CONTOUR_HOPS) / (contourHops || pitchHops);
    const isGlide = (change: number): boolean => Math.abs(change) < MAX_GLIDE_PER_HOP * CONTOUR_HOPS;
    if (!isGlide(before)) before = isGlide(after) ? -after : 0;
    if (!isGlide(after)) after = -before;
    const reachSamples = CONTOUR_HOPS * HOP_SAMPLES;
    const bend = clamp(CURVATURE_TRUST * (after + before), -MAX_BEND, MAX_BEND);
    return { pitchHz, slope: (after - before) / (2 * reachSamples), curvature: bend / reachSamples ** 2 };
  }
}
