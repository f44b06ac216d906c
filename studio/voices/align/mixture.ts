import { FEATURE_COUNT, type Features } from "./mfcc.js";

/** Gaussians with diagonal covariances. `means` and `deviations` hold `FEATURE_COUNT` numbers for each in turn. */
export interface Mixture {
  weights: readonly number[];
  means: readonly number[];
  deviations: readonly number[];
}

/** Scores frames by a mixture's best component, which is close to the sum and needs no exponentials. */
export class MixtureScorer {
  /** The component that won the last `score`. */
  winner = 0;
  /** A copy, for adaptation to move. */
  readonly means: Float64Array;
  readonly #halfPrecisions: Float64Array;
  readonly #logPeaks: Float64Array;

  constructor({ weights, means, deviations }: Mixture) {
    this.means = Float64Array.from(means);
    this.#halfPrecisions = Float64Array.from(deviations, (deviation) => 0.5 / deviation ** 2);
    this.#logPeaks = Float64Array.from(weights, (weight, component) =>
      deviations
        .slice(component * FEATURE_COUNT, (component + 1) * FEATURE_COUNT)
        .reduce((sum, deviation) => sum - Math.log(deviation), Math.log(weight)),
    );
  }

  /** The log density, less a constant. */
  score(features: Features, frame: number): number {
    const means = this.means;
    const halfPrecisions = this.#halfPrecisions;
    const row = frame * FEATURE_COUNT;
    let best = -Infinity;
    for (let component = 0; component < this.#logPeaks.length; component++) {
      let score = this.#logPeaks[component];
      for (let i = 0, at = component * FEATURE_COUNT; i < FEATURE_COUNT && score > best; i++, at++) {
        const deviation = features[row + i] - means[at];
        score -= deviation * deviation * halfPrecisions[at];
      }
      if (score > best) {
        best = score;
        this.winner = component;
      }
    }
    return best;
  }
}
