import { principalComponents } from "../train/principal-components.js";
import { type Axes, commonTopHz, project } from "./features.js";
import { ENVELOPE_FLOOR_DB, ENVELOPE_HZ, NOISE_HZ, TIMBRE_SIZE, type Timbre } from "./timbre.js";
import { overallCovariance, overallMean, type TimbreHmm } from "./timbre-hmm.js";

/** How far the source is trusted, as a variance in dB². Less keeps the words better, and more of the source singer. */
const SOURCE_VARIANCE = 200;

/**
 * Finds the timbre with which the target would sing a sound of the source. Kim takes the mapped state's mean, which
 * keeps no more of the words than the states do. Here that mean is a prior, and the source's sound, moved by the
 * difference between the singers, is a noisy measurement. So the result follows the source in the directions in which
 * the target's singing varies widely, such as the vowel, and takes the state's mean in those in which it does not.
 */
export class TimbreMover {
  readonly #shiftDb: Timbre;
  /** For each entry of a timbre, whether both voices were recorded that far up. Above, nothing is changed. */
  readonly #isKnown: boolean[];
  /** The rows of the Wiener gain C / (C + SOURCE_VARIANCE), for the target's covariance C. */
  readonly #gain: Axes;

  constructor(source: TimbreHmm, target: TimbreHmm) {
    const sourceMean = overallMean(source);
    this.#shiftDb = overallMean(target).map((db, i) => db - sourceMean[i]);
    const topHz = commonTopHz([sourceMean, overallMean(target)]);
    this.#isKnown = [...ENVELOPE_HZ, ...NOISE_HZ].map((hz) => hz <= topHz);
    const { vectors, variances } = principalComponents(overallCovariance(target), TIMBRE_SIZE);
    const shares = variances.map((variance) => variance / (variance + SOURCE_VARIANCE));
    this.#gain = vectors.map((_, row) =>
      shares.map((_, column) => vectors.reduce((sum, vector, k) => sum + shares[k] * vector[row] * vector[column], 0)),
    );
  }

  /** What to add to a timbre whose state is mapped to one with this mean. */
  offset(timbre: Timbre, stateMean: Timbre): Timbre {
    const miss = timbre.map((db, i) =>
      this.#isKnown[i] && db > ENVELOPE_FLOOR_DB ? db + this.#shiftDb[i] - stateMean[i] : 0,
    );
    return project(this.#gain, miss).map((db, i) => (this.#isKnown[i] ? stateMean[i] + db - timbre[i] : 0));
  }
}
