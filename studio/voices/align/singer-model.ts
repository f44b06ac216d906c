import { isPause } from "../../lyrics/phones.js";
import { FEATURE_COUNT, type Features } from "./mfcc.js";
import { MixtureScorer } from "./mixture.js";
import type { PhoneModel } from "./phone-model.js";
import { family, firstState, STAND_INS, STATES_PER_SOUND, soundOfState } from "./sounds.js";

/** Frames overlap and features are correlated, so their evidence is weighed down against the lengths of phones. */
const EVIDENCE_WEIGHT = 0.2;
/** These are in nats of log density. No frame counts for more against a state, so that a cough cannot bend the path. */
const MAX_MISFIT = 40;
/** A pause takes in breaths, instruments and anything else that is not in the lyrics. */
const MAX_PAUSE_MISFIT = 20;
const STAND_IN_MISFIT = 1;
/** Adaptation moves the means as if the model had been trained on this many frames of each group. */
const PRIOR_FRAMES = 30;
/** Neighbouring frames say the same, so the fit is judged on one in this many. */
const MISFIT_STRIDE = 3;

/** From wide to narrow: each level of adaptation learns from what the one before has left. */
const GROUPINGS: readonly ((state: number) => unknown)[] = [
  (state) => isPause(soundOfState(state)),
  (state) => family(soundOfState(state)),
  (state) => (state % STATES_PER_SOUND === 1 ? soundOfState(state) : state),
];

function standIn(state: number): number {
  const sound = STAND_INS[soundOfState(state)];
  return sound ? firstState(sound) + (state % STATES_PER_SOUND) : state;
}

function newTable(rowCount: number, width: number): Float32Array[] {
  const all = new Float32Array(rowCount * width);
  return Array.from({ length: rowCount }, (_, row) => all.subarray(row * width, (row + 1) * width));
}

/** A phone model as it applies to one recording. */
export class SingerModel {
  readonly #model: PhoneModel;
  readonly #features: Features;
  readonly #scorers: MixtureScorer[];
  #costs: Float32Array[] | undefined;

  constructor(model: PhoneModel, features: Features) {
    this.#model = model;
    this.#features = features;
    this.#scorers = model.map((state) => new MixtureScorer(state));
  }

  /** For each frame, what each of `states` costs over the best of them. The next call overwrites it. */
  frameCosts(states: readonly number[]): readonly Float32Array[] {
    const used = [...new Set([...states, ...states.map(standIn)])];
    const standIns = used.map((state) => (states.includes(state) ? standIn(state) : state));
    const limits = used.map((state) => (state === firstState("pau") + 1 ? MAX_PAUSE_MISFIT : MAX_MISFIT));
    const scores = new Float64Array(this.#model.length);
    this.#costs ??= newTable(this.#features.length / FEATURE_COUNT, this.#model.length);
    this.#costs.forEach((costs, frame) => {
      let best = -Infinity;
      for (const state of used) {
        scores[state] = this.#scorers[state].score(this.#features, frame);
        if (scores[state] > best) best = scores[state];
      }
      for (let i = 0; i < used.length; i++) {
        const score = Math.max(scores[used[i]], scores[standIns[i]] - STAND_IN_MISFIT);
        costs[used[i]] = EVIDENCE_WEIGHT * Math.min(limits[i], best - score);
      }
    });
    return this.#costs;
  }

  /** By how many nats, on average, some other state fits a frame better than the one that it was given. */
  misfit(frameStates: Int32Array, frames: readonly number[]): number {
    const sample = frames.filter((_, i) => i % MISFIT_STRIDE === 0);
    const misfits = sample.map((frame) => {
      const scores = this.#scorers.map((scorer) => scorer.score(this.#features, frame));
      const given = Math.max(scores[frameStates[frame]], scores[standIn(frameStates[frame])]);
      return Math.min(MAX_MISFIT, Math.max(...scores) - given);
    });
    return misfits.reduce((sum, misfit) => sum + misfit, 0) / Math.max(1, sample.length);
  }

  /** Moves the means toward the frames that an alignment gave each state (Kim 2003, end of 4.1.3). */
  adapt(frameStates: Int32Array): void {
    const features = this.#features;
    for (const groupOf of GROUPINGS) {
      const keys = this.#model.map((_, state) => groupOf(state));
      const groups = keys.map((key) => keys.indexOf(key));
      const sums = new Float64Array(groups.length * FEATURE_COUNT);
      const counts = new Float64Array(groups.length).fill(PRIOR_FRAMES);
      frameStates.forEach((state, frame) => {
        const scorer = this.#scorers[state];
        scorer.score(features, frame);
        counts[groups[state]]++;
        for (let i = 0; i < FEATURE_COUNT; i++) {
          sums[groups[state] * FEATURE_COUNT + i] +=
            features[frame * FEATURE_COUNT + i] - scorer.means[scorer.winner * FEATURE_COUNT + i];
        }
      });
      this.#scorers.forEach(({ means }, state) => {
        const group = groups[state];
        for (let i = 0; i < means.length; i++)
          means[i] += sums[group * FEATURE_COUNT + (i % FEATURE_COUNT)] / counts[group];
      });
    }
  }
}
