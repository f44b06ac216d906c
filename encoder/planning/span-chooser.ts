import { glides, SPANS_MS, UNVOICED } from "../../src/clock.js";
import { dbToPower, erbGridHz, erbWidthHz, powerToDb } from "../../src/dsp/scales.js";
import { HOP_MS } from "../analysis/hop.js";
import { hearingFloorDb, importance, loudnessEmphasis } from "../hearing.js";
import type { HopView } from "./hop-view.js";

const BAND_HZ = erbGridHz(80, 16_000, 32);
const BAND_WIDTH_ERB = 1.2;
const FLOOR = hearingFloorDb(BAND_HZ).map(dbToPower);
const IMPORTANCE = importance(BAND_HZ);
/** The cost of a squared period index of error at one hop of loud singing, beside one dB² over one ear filter. */
const PITCH_WEIGHT = 0.6;
/** In quieter singing it falls, by this power of the power. */
const PITCH_LOUDNESS = 0.2;
/** Larger pitch errors, and wrong voicing, all cost as much as this many period indexes. */
const MAX_PITCH_ERROR = 60;
/** A frame's end is fitted rather than read off one hop, which takes away this much of a line's mean miss. */
const FITTED_SHARE = 0.85;
/** Noise wavers by itself, which no number of frames would follow. */
const UNVOICED_WEIGHT = 0.7;
/** A long frame is harder to predict and more finely quantised, so it takes more bits than a short one. */
const SPAN_COSTS = SPANS_MS.map((spanMs) => (spanMs / 20) ** 0.22);

interface Sketch {
  period: number;
  pitchWeight: number;
  bandsDb: Float64Array;
  weights: Float64Array;
  /** By span: the error of drawing a straight line to this hop from the hop one span before. */
  lineErrors: Float64Array;
}

/** Chooses frame lengths, by dynamic programming on what the decoder's interpolation would lose between frame ends. */
export class SpanChooser {
  readonly #sketches: Sketch[] = [];
  /** For each band, the weighted sum of a line's misses, and of their weights. */
  readonly #drifts = new Float64Array(2 * BAND_HZ.length);

  /** Adds the next hop. */
  push(view: HopView, referenceDb: number): void {
    const bandsDb = view.levelDbAt(BAND_HZ);
    const weights = new Float64Array(BAND_HZ.length);
    for (let band = 0; band < BAND_HZ.length; band++) {
      const power = dbToPower(bandsDb[band] - referenceDb) * Math.max(view.spacingHz, erbWidthHz(BAND_HZ[band]));
      bandsDb[band] = powerToDb(power + FLOOR[band]) + referenceDb;
      weights[band] = BAND_WIDTH_ERB * IMPORTANCE[band] * loudnessEmphasis(power);
      if (view.period === UNVOICED) weights[band] *= UNVOICED_WEIGHT;
    }
    const pitchWeight = PITCH_WEIGHT * (view.power / dbToPower(referenceDb)) ** PITCH_LOUDNESS;
    const lineErrors = new Float64Array(SPANS_MS.length);
    const last = this.#sketches.push({ period: view.period, pitchWeight, bandsDb, weights, lineErrors }) - 1;
    SPANS_MS.forEach((spanMs, span) => {
      if (spanMs / HOP_MS <= last) lineErrors[span] = this.#lineError(last - spanMs / HOP_MS, last);
    });
  }

  /** Forgets the oldest hops. */
  drop(count: number): void {
    this.#sketches.splice(0, count);
  }

  /** For each hop before `last`, the first span of the best way from there to `last`, when each frame costs `frameCost`. */
  choose(frameCost: number, last: number): Uint8Array {
    const costToEnd = new Float64Array(last + 1).fill(Number.POSITIVE_INFINITY, 0, last);
    const bestSpans = new Uint8Array(last);
    for (let from = last - 1; from >= 0; from--) {
      for (let span = 0; span < SPANS_MS.length; span++) {
        const to = from + SPANS_MS[span] / HOP_MS;
        if (to > last) break;
        const cost = frameCost * SPAN_COSTS[span] + this.#sketches[to].lineErrors[span] + costToEnd[to];
        if (cost < costToEnd[from]) {
          costToEnd[from] = cost;
          bestSpans[from] = span;
        }
      }
    }
    return bestSpans;
  }

  #lineError(from: number, to: number): number {
    const start = this.#sketches[from];
    const end = this.#sketches[to];
    const isGlide = glides(start.period, end.period);
    const count = to - from;
    const drifts = this.#drifts.fill(0);
    let error = 0;
    for (let hop = from + 1; hop < to; hop++) {
      const { bandsDb, weights, period, pitchWeight } = this.#sketches[hop];
      const share = (hop - from) / count;
      for (let band = 0; band < bandsDb.length; band++) {
        const missDb = start.bandsDb[band] + share * (end.bandsDb[band] - start.bandsDb[band]) - bandsDb[band];
        error += weights[band] * missDb * missDb;
        drifts[2 * band] += weights[band] * missDb;
        drifts[2 * band + 1] += weights[band];
      }
      const drawn = isGlide ? start.period + share * (end.period - start.period) : (share < 0.5 ? start : end).period;
      error += pitchWeight * Math.min(MAX_PITCH_ERROR, Math.abs(drawn - period)) ** 2;
    }
    for (let at = 0; count > 1 && at < drifts.length; at += 2) {
      error -= (FITTED_SHARE * (count - 1) * drifts[at] * drifts[at]) / ((count + 1) * drifts[at + 1]);
    }
    return error;
  }
}
