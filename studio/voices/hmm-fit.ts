import { baumWelch } from "../train/baum-welch.js";
import { type GaussianHmm, statePath } from "../train/gaussian-hmm.js";
import { Covariance } from "../train/principal-components.js";
import { FEATURE_COUNT, featuresOf } from "./features.js";
import type { Observation } from "./timbre.js";

const ITERATIONS = 6;
const VARIANCE_FLOOR = 0.05;
/** A state's covariance starts from that of all states, counted as this many of its own steps. */
const PRIOR_STEPS = 400;
/** Added in every direction, in dB², so that a band which never varied does not decide everything. */
const ADDED_VARIANCE = 2;
/** Each count of transitions starts from this, so that no move is out of the question. */
const PRIOR_MOVES = 0.1;

/** An HMM, and the steps that lie in each of its states, as unbroken stays. */
export interface FittedHmm<Step> extends GaussianHmm {
  stays: Step[][][];
}

/**
 * Finds the states by Baum-Welch (Kim 2003, 4.2.2), and then their full covariances along the Viterbi path. A state has
 * too few steps to fill a matrix alone, so Baum-Welch works with diagonal ones. A state that no step lies in is dropped.
 */
export function fitHmm<Step extends Observation>(runs: readonly Step[][], stateCount: number): FittedHmm<Step> {
  const sequences = runs.map((run) => run.map(featuresOf));
  const first = baumWelch(sequences, { stateCount, iterations: ITERATIONS, varianceFloor: VARIANCE_FLOOR });
  const paths = sequences.map((sequence) => statePath(first, sequence));
  const used = [...new Set(paths.flat())];

  const spreads = used.map(() => new Covariance(FEATURE_COUNT));
  const moves = used.map(() => used.map(() => PRIOR_MOVES));
  const stays = used.map((): Step[][] => []);
  for (const [r, path] of paths.entries()) {
    const states = path.map((state) => used.indexOf(state));
    for (const [t, state] of states.entries()) {
      spreads[state].add(sequences[r][t]);
      if (t > 0) moves[states[t - 1]][state]++;
      if (state === states[t - 1]) stays[state].at(-1)?.push(runs[r][t]);
      else stays[state].push([runs[r][t]]);
    }
  }
  return {
    covarianceKind: "full",
    initial: Float64Array.from(normalise(spreads.map(({ weight }) => weight))),
    transition: Float64Array.from(moves.flatMap(normalise)),
    means: spreads.map((spread) => spread.mean()),
    covariances: shrunkCovariances(spreads),
    stays,
  };
}

function normalise(counts: number[]): number[] {
  const total = counts.reduce((sum, count) => sum + count);
  return counts.map((count) => count / total);
}

function shrunkCovariances(spreads: Covariance[]): Float64Array[] {
  const matrices = spreads.map((spread) => spread.aboutMean());
  const shares = normalise(spreads.map(({ weight }) => weight));
  const pooled = matrices[0].map((_, i) => matrices.reduce((sum, matrix, state) => sum + shares[state] * matrix[i], 0));
  return matrices.map((matrix, state) => {
    const trust = spreads[state].weight / (spreads[state].weight + PRIOR_STEPS);
    const isDiagonal = (i: number): boolean => i % (FEATURE_COUNT + 1) === 0;
    return matrix.map((own, i) => trust * own + (1 - trust) * pooled[i] + (isDiagonal(i) ? ADDED_VARIANCE : 0));
  });
}
