import { Random } from "../../../src/dsp/random.js";

export interface Trellis {
  logInitial: Float64Array;
  logTransition: Float64Array;
  logEmissions: Float64Array[];
}

export interface ScoredPath {
  path: number[];
  logProbability: number;
}

/** A random model of 1 to 4 states, with 1 to 6 frames. Some moves between states are forbidden. */
export function randomTrellis(seed: number, forbiddenShare = 0.2): Trellis {
  const random = new Random(seed);
  const states = 1 + (seed % 4);
  const logDistribution = (allowed: number): number[] => {
    const weights = Array.from({ length: states }, (_, state) =>
      state !== allowed && random.uniform() < forbiddenShare ? 0 : random.uniform(),
    );
    return weights.map((weight) => Math.log(weight / weights.reduce((a, b) => a + b)));
  };
  return {
    logInitial: Float64Array.from(logDistribution(0)),
    logTransition: Float64Array.from(Array.from({ length: states }, (_, from) => logDistribution(from)).flat()),
    logEmissions: Array.from({ length: 1 + Math.floor(random.uniform(0, 6)) }, () =>
      new Float64Array(states).map(() => 2 * random.normal()),
    ),
  };
}

/** Every path through the first `frames` frames, with its joint probability. */
export function allPaths(trellis: Trellis, frames = trellis.logEmissions.length): ScoredPath[] {
  const { logInitial, logTransition, logEmissions } = trellis;
  const states = logInitial.length;
  return Array.from({ length: states ** frames }, (_, code) => {
    const path = Array.from({ length: frames }, (_, t) => Math.floor(code / states ** t) % states);
    const step = (t: number): number => (t ? logTransition[path[t - 1] * states + path[t]] : logInitial[path[0]]);
    return { path, logProbability: path.reduce((sum, state, t) => sum + step(t) + logEmissions[t][state], 0) };
  });
}

export function totalProbability(paths: ScoredPath[]): number {
  return paths.reduce((sum, { logProbability }) => sum + Math.exp(logProbability), 0);
}
