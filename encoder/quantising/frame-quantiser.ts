import { FrameReconstructor } from "../../decoder/frame-reconstructor.js";
import { FrameSyntax } from "../../src/bitstream/frame-syntax.js";
import { SymbolPricer } from "../../src/bitstream/symbol-coder.js";
import { UNVOICED } from "../../src/clock.js";
import { clamp } from "../../src/dsp/scales.js";
import type { Frame, FrameHead, PacketStart } from "../../src/frame.js";
import type { FrameSound } from "../../src/frame-sound.js";
import { registerOf } from "../../src/model/layout.js";
import type { Model } from "../../src/model/model.js";
import { predictShape, type ShapePrediction } from "../../src/model/shape-prediction.js";
import { dbToGain, gainStride, gainToDb, MAX_GAIN, weightSize } from "../../src/model/steps.js";
import { bitPriceScale, isHeld } from "../guide.js";
import { inaudibleDb, missTo } from "../hearing.js";
import type { AlignedTarget } from "./state-path.js";
import { WeightSearch } from "./weight-search.js";

/** The worth of a bit, in squared weight sizes. Higher widens the dead zone around zero. */
const BIT_PRICE = 0.21;
/** The path looks ahead, where the frame's own cost cannot; so its state is taken even if it costs this many bits more. */
const PATH_BONUS_BITS = 1;
/** So many other states, the nearest by their means, are tried as predictors; so many of those get a full search. */
const LONGLIST = 8;
const SHORTLIST = 2;
/** An error that the weights will mend costs less than one that stays, so beside it a bit counts for more. */
const SHORTLIST_PRICE = 3;
/** A held vowel keeps its template until a change is worth this many bits more than it costs. */
const TEMPLATE_BONUS_BITS = 4;

export interface QuantisedFrame {
  frame: Frame;
  bits: number;
  /** The error that is left, as the bits that it would be worth. */
  errorBits: number;
  prediction: ShapePrediction;
  /** What the decoder will make of it. */
  sound: FrameSound;
}

/** Chooses each frame's gain, state and weights, in closed loop with a copy of the decoder's predictor. */
export class FrameQuantiser {
  readonly #model: Model;
  readonly #reconstructor: FrameReconstructor;
  readonly #search: WeightSearch;
  #syntax: FrameSyntax | undefined;

  constructor(model: Model) {
    this.#model = model;
    this.#reconstructor = new FrameReconstructor(model);
    this.#search = new WeightSearch(model.weightModel);
  }

  beginPacket(start: PacketStart): void {
    this.#reconstructor.beginPacket(start);
    this.#syntax = new FrameSyntax(this.#model, start);
  }

  next(target: AlignedTarget): QuantisedFrame {
    const syntax = this.#syntax as FrameSyntax;
    const { span, step, spectrum, pathState } = target;
    const { period } = spectrum;
    const stride = gainStride(step);
    const gain = stride * clamp(Math.round(dbToGain(spectrum.gainDb) / stride), 0, Math.floor(MAX_GAIN / stride));
    const head: FrameHead = { state: pathState, period, gain, span, step };
    const prediction = this.#reconstructor.prediction(head);
    const wantedDb = spectrum.shapeDb.map((db) => db + spectrum.gainDb - gainToDb(gain));
    const limitsDb = inaudibleDb(spectrum, target.referenceDb);
    const missDb = new Float64Array(wantedDb.length);
    const missIn = (state: number): Float64Array =>
      missTo(wantedDb, limitsDb, predictShape(this.#model, prediction, state, missDb));

    const bitPrice = bitPriceScale(target.cue) * BIT_PRICE * weightSize(target.coarseness, span) ** 2;
    const weightCount = syntax.weightCount(period);
    const codebook = this.#model.codebooks[registerOf(period)].slice(0, weightCount);
    this.#search.prepare(codebook, target.errorWeights, weightSize(step, span), bitPrice);
    let best = { cost: Number.POSITIVE_INFINITY, frame: { ...head, weights: new Int32Array(weightCount) } };
    for (const state of weightCount === 0 ? [pathState] : this.#shortlist(target, prediction, bitPrice, missIn)) {
      const frame = { state, period, gain, span, step, weights: new Int32Array(weightCount) };
      const pricer = new SymbolPricer();
      syntax.head(pricer, frame);
      const headBits = pricer.totalBits - (state === pathState ? PATH_BONUS_BITS : 0);
      const cost = bitPrice * headBits + this.#search.search(missIn(state), syntax.weightContexts, frame.weights);
      if (cost < best.cost) best = { cost, frame };
    }
    const { previousState } = prediction;
    if (isHeld(target.cue) && period !== UNVOICED && this.#model.states[previousState]?.isVoiced) {
      const template = { ...head, state: previousState, weights: new Int32Array(weightCount) };
      const error = missIn(previousState).reduce((sum, db, i) => sum + target.errorWeights[i] * db * db, 0);
      const cost = error + bitPrice * (this.#templateBits(template) - TEMPLATE_BONUS_BITS);
      if (cost < best.cost) best = { cost, frame: template };
    }

    const { frame } = best;
    const pricer = new SymbolPricer();
    syntax.frame(pricer, frame);
    const sound = this.#reconstructor.next(frame, prediction);
    missDb.set(sound.spectrum.shapeDb);
    const error = missTo(wantedDb, limitsDb, missDb).reduce((sum, db, i) => sum + target.errorWeights[i] * db * db, 0);
    return { frame, bits: pricer.totalBits, errorBits: error / bitPrice, prediction, sound };
  }

  /** A template is the last frame's state with no new weights: only its period and gain say anything. */
  #templateBits(template: Frame): number {
    const syntax = this.#syntax as FrameSyntax;
    const pricer = new SymbolPricer();
    syntax.head(pricer, template);
    for (let index = 0; index < template.weights.length; index++) {
      pricer.signed(this.#model.weightModel, syntax.weightContexts.pick(index), 0);
      syntax.weightContexts.note(0);
    }
    return pricer.totalBits;
  }

  /** The states worth a full search: the path's, the last frame's, and those that predict this frame best. */
  #shortlist(
    { spectrum, errorWeights, pathState, logEmissions }: AlignedTarget,
    prediction: ShapePrediction,
    bitPrice: number,
    missIn: (state: number) => Float64Array,
  ): Set<number> {
    const { states, stateTable } = this.#model;
    const row = (this.#syntax as FrameSyntax).stateRow;
    const fits = (state: number): boolean => states[state]?.isVoiced === (spectrum.period !== UNVOICED);
    const kept = [pathState, prediction.previousState].filter(fits);
    const cheapest = (among: number[], count: number, costOf: (state: number) => number): number[] =>
      among
        .map((state) => ({ state, cost: costOf(state) }))
        .sort((a, b) => a.cost - b.cost)
        .slice(0, count)
        .map(({ state }) => state);

    const others = [...states.keys()].filter((state) => fits(state) && !kept.includes(state));
    const likely = cheapest(others, LONGLIST, (state) => stateTable.bits(row, state) - logEmissions[state]);
    const apt = cheapest(likely, SHORTLIST, (state) => {
      const missDb = missIn(state);
      let cost = SHORTLIST_PRICE * bitPrice * stateTable.bits(row, state);
      for (let i = 0; i < missDb.length; i++) cost += errorWeights[i] * missDb[i] * missDb[i];
      return cost;
    });
    return new Set([...kept, ...apt]);
  }
}
