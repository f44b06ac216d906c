import { UNVOICED } from "../../src/clock.js";
import type { Model } from "../../src/model/model.js";
import { FixedLagViterbi } from "../../src/model/viterbi.js";
import type { FrameTarget } from "../planning/frame-planner.js";

/** Nats for each dB² of mean squared error. Lower makes a steadier path. */
const EMISSION_SHARPNESS = 0.15;
/** Stands for impossible, while keeping sums finite. */
const WRONG_VOICING = -1e6;
/** Where the vowel is known, its usual fit to each state counts for this share. Each frame moves that fit this far. */
const VOWEL_SHARE = 0.5;
const VOWEL_LEARNING = 0.1;

/** A frame, and its state on the HMM's best path. */
export interface AlignedTarget extends FrameTarget {
  pathState: number;
  /** By state, how well its mean fits the frame. */
  logEmissions: Float64Array;
}

/** Follows the frames through the HMM, by scoring each state's spectrum against the measured one. */
export class StatePath {
  readonly #model: Model;
  readonly #viterbi: FixedLagViterbi;
  readonly #waiting: AlignedTarget[] = [];
  readonly #vowelEmissions = new Map<string, Float64Array>();

  constructor(model: Model, lagFrames: number) {
    const count = model.states.length;
    const logTransitions = new Float64Array(count * count).map(
      (_, at) => -Math.LN2 * model.stateTable.bits(Math.floor(at / count), at % count),
    );
    this.#model = model;
    this.#viterbi = new FixedLagViterbi(new Float64Array(count), logTransitions, lagFrames);
  }

  /** Takes a frame, and returns the one `lagFrames` before it, if there is one. */
  push(target: FrameTarget): AlignedTarget[] {
    const { period, shapeDb } = target.spectrum;
    const weights = target.errorWeights;
    const { states } = this.#model;
    let weightSum = 0;
    for (let i = 0; i < weights.length; i++) weightSum += weights[i];
    const logEmissions = new Float64Array(states.length);
    for (let s = 0; s < states.length; s++) {
      logEmissions[s] =
        states[s].isVoiced === (period === UNVOICED)
          ? WRONG_VOICING
          : (-EMISSION_SHARPNESS * distance(shapeDb, states[s].spectrum(period).shapeDb, weights)) / weightSum;
    }
    if (target.cue?.vowel !== undefined && period !== UNVOICED) this.#leanToVowel(target.cue.vowel, logEmissions);
    // A spread with further fields is six times as slow.
    this.#waiting.push(Object.assign({}, target, { logEmissions, pathState: 0 }));
    const state = this.#viterbi.push(logEmissions);
    return this.#align(state === undefined ? [] : [state]);
  }

  /** Returns the frames that are still waiting. */
  flush(): AlignedTarget[] {
    return this.#align(this.#viterbi.flush());
  }

  /** Favours the states in which this singer has sung the vowel so far. */
  #leanToVowel(vowel: string, logEmissions: Float64Array): void {
    const usual = this.#vowelEmissions.get(vowel) ?? logEmissions.slice();
    this.#vowelEmissions.set(vowel, usual);
    for (let state = 0; state < usual.length; state++) {
      usual[state] += VOWEL_LEARNING * (logEmissions[state] - usual[state]);
      logEmissions[state] += VOWEL_SHARE * (usual[state] - logEmissions[state]);
    }
  }

  #align(states: number[]): AlignedTarget[] {
    const aligned = this.#waiting.splice(0, states.length);
    for (let i = 0; i < aligned.length; i++) aligned[i].pathState = states[i];
    return aligned;
  }
}

function distance(aDb: Float64Array, bDb: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < aDb.length; i++) {
    const db = aDb[i] - bDb[i];
    sum += weights[i] * db * db;
  }
  return sum;
}
