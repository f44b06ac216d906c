import { frameLength, glides, MAX_PERIOD, SPANS_MS, TICKS_PER_MS, UNVOICED } from "../../src/clock.js";
import { sampleCurve } from "../../src/dsp/curve.js";
import { dbToPower, powerToDb } from "../../src/dsp/scales.js";
import { type Layout, registerOf } from "../../src/model/layout.js";
import { type Spectrum, totalPowerDb } from "../../src/model/spectrum.js";
import { periodStride, weightSize } from "../../src/model/steps.js";
import { HOP_MS, type Hop } from "../analysis/hop.js";
import { errorWeights } from "../hearing.js";
import { HopView } from "./hop-view.js";
import { fitKnot, type Observation } from "./knot-fit.js";
import { SpanChooser } from "./span-chooser.js";

const HOP_TICKS = HOP_MS * TICKS_PER_MS;
/** Hops from the start of a frame that are seen before its length is chosen. */
export const PLANNING_HOPS = 32;
/** What one more frame must gain, in squared weight sizes. */
const FRAME_COST = 55;
const FRAME_COST_POWER = 1.4;
/** The listener is assumed to set the volume by the loudest singing, and to forget it this slowly. */
const REFERENCE_DECAY_DB_PER_HOP = 0.002;
const MIN_REFERENCE_DB = -60;
/** Noise is averaged as this root of its power: nearly unbiased, yet not swamped by one loud hop. */
const NOISE_ROOT = 0.5;
const NOISE_BIAS = -2;

/** A frame whose timing is settled, and the sound that it should reach. */
export interface FrameTarget {
  span: number;
  step: number;
  /** The unrounded step, which sets the price of a bit. */
  coarseness: number;
  lengthTicks: number;
  spectrum: Spectrum;
  /** The level that the listener is taken to have set the volume by. */
  referenceDb: number;
  errorWeights: Float64Array;
}

/** Cuts the hops into pitch-synchronous frames. It keeps the decoder's clock, so that nothing drifts. */
export class FramePlanner {
  /** The end of the last frame. */
  clockTicks = 0;
  readonly #layouts: readonly Layout[];
  readonly #chooser = new SpanChooser();
  /** From the hop nearest to the clock onwards. */
  readonly #views: HopView[] = [];
  #firstHop = 0;
  #referenceDb = MIN_REFERENCE_DB;
  #previous: Spectrum | undefined;

  constructor(layouts: readonly Layout[]) {
    this.#layouts = layouts;
  }

  push(hop: Hop): void {
    const view = new HopView(hop, this.#layouts);
    const decayedDb = this.#referenceDb - REFERENCE_DECAY_DB_PER_HOP;
    this.#referenceDb = Math.max(MIN_REFERENCE_DB, decayedDb, powerToDb(view.power));
    this.#views.push(view);
    this.#chooser.push(view, this.#referenceDb);
  }

  /** Whether enough hops are in to plan a frame. */
  get isReady(): boolean {
    return this.#views.length > PLANNING_HOPS;
  }

  next(coarseness: number, step: number): FrameTarget {
    const frameCost = FRAME_COST * 16 * (weightSize(coarseness, 3) / 4) ** FRAME_COST_POWER;
    // The first frame has no line to draw: it holds its own sound throughout.
    const span = this.#previous ? this.#chooser.choose(frameCost) : 1;
    const spanHops = SPANS_MS[span] / HOP_MS;
    const start = this.clockTicks / HOP_TICKS - this.#firstHop;
    const nextHops = SPANS_MS[this.#chooser.choose(frameCost, spanHops)] / HOP_MS;
    const anchor = this.#views[spanHops];

    // The period sets the length, and the length sets where the period is read; twice round is close enough.
    let period = anchor.period;
    let lengthTicks = spanHops * HOP_TICKS;
    for (let pass = 0; pass < 2 && period !== UNVOICED; pass++) {
      const fitted = this.#fitPeriod(anchor, start, start + lengthTicks / HOP_TICKS, nextHops);
      const stride = periodStride(step);
      period = stride * Math.min(Math.round(fitted / stride), Math.floor(MAX_PERIOD / stride));
      lengthTicks = frameLength(span, this.#previous?.period ?? UNVOICED, period).ticks;
    }
    const spectrum = this.#fitSpectrum(anchor, period, start, start + lengthTicks / HOP_TICKS, nextHops);
    this.#previous = spectrum;
    this.#advance(lengthTicks);
    const referenceDb = this.#referenceDb;
    return {
      span,
      step,
      coarseness,
      lengthTicks,
      spectrum,
      referenceDb,
      errorWeights: errorWeights(spectrum, referenceDb),
    };
  }

  #advance(lengthTicks: number): void {
    this.clockTicks += lengthTicks;
    const passed = Math.round(this.clockTicks / HOP_TICKS) - this.#firstHop;
    this.#views.splice(0, passed);
    this.#chooser.drop(passed);
    this.#firstHop += passed;
  }

  /** The hops of the same note as `anchor` that the frame's end has a share in; positions are indexes into the views. */
  #observe(
    anchor: HopView,
    start: number,
    end: number,
    nextHops: number,
    valuesOf: (view: HopView) => ArrayLike<number>,
    atStart: ArrayLike<number> | undefined,
  ): Observation[] {
    const isSameNote = (view: HopView): boolean => view.period === anchor.period || glides(view.period, anchor.period);
    const next = Math.min(this.#views.length - 1, Math.max(Math.ceil(end + 0.5), Math.round(end + nextHops)));
    const atNext = isSameNote(this.#views[next]) ? valuesOf(this.#views[next]) : undefined;
    const observations: Observation[] = [];
    for (let hop = Math.floor(start) + 1; hop < next; hop++) {
      if (!isSameNote(this.#views[hop])) continue;
      const values = valuesOf(this.#views[hop]);
      if (hop <= end) observations.push({ values, share: (hop - start) / (end - start), far: atStart });
      else observations.push({ values, share: (next - hop) / (next - end), far: atNext });
    }
    const support = observations.reduce((sum, { share }) => sum + share, 0);
    return support > 0.5 ? observations : [{ values: valuesOf(anchor), share: 1, far: undefined }];
  }

  #fitPeriod(anchor: HopView, start: number, end: number, nextHops: number): number {
    const previous = this.#previous?.period ?? UNVOICED;
    const atStart = glides(previous, anchor.period) ? [previous] : undefined;
    return fitKnot(this.#observe(anchor, start, end, nextHops, (view) => [view.period], atStart))[0];
  }

  #fitSpectrum(anchor: HopView, period: number, start: number, end: number, nextHops: number): Spectrum {
    const layout = this.#layouts[registerOf(period)];
    const previous = this.#previous;
    const atStart =
      previous && (previous.period === period || glides(previous.period, period))
        ? sampleCurve(previous.layout.harmonics, previous.shapeDb, layout.harmonics).map((db) => db + previous.gainDb)
        : undefined;
    const shapeDb = new Float64Array(layout.size);
    shapeDb.set(fitKnot(this.#observe(anchor, start, end, nextHops, (view) => view.levelDbIn(layout), atStart)));
    sharpen(layout, shapeDb);
    if (period !== UNVOICED) {
      const rootsOf = (view: HopView): Float64Array => view.hop.noiseDensity.map((density) => density ** NOISE_ROOT);
      const observations = this.#observe(anchor, start, end, nextHops, rootsOf, undefined);
      const roots = fitKnot(observations.map((observation) => ({ ...observation, far: undefined })));
      layout.noise(shapeDb).set(roots.map((root) => powerToDb(root) / NOISE_ROOT + NOISE_BIAS));
    }
    const gainDb = totalPowerDb(layout, period, shapeDb);
    return { period, layout, gainDb, shapeDb: shapeDb.map((db) => db - gainDb) };
  }
}

const SHARPEN = 1;
/** Corrects the levels so that the decoder's straight lines in dB between them hold the measured power in each cell. */
function sharpen(layout: Layout, shapeDb: Float64Array): void {
  const { harmonics } = layout;
  const measured = shapeDb.slice(0, harmonics.length);
  for (let i = 1; i < harmonics.length - 1; i++) {
    let power = 1;
    let weight = 1;
    for (const j of [i - 1, i + 1]) {
      const gap = Math.abs(harmonics[j] - harmonics[i]);
      const ratio = dbToPower((measured[j] - measured[i]) / gap);
      for (let k = 1, relative = ratio; k < gap; k++, relative *= ratio) {
        power += (1 - k / gap) * relative;
        weight += 1 - k / gap;
      }
    }
    shapeDb[i] -= SHARPEN * Math.min(6, powerToDb(power / weight));
  }
}
