import { forwardLogLikelihood } from "../../src/model/forward.js";
import { principalComponents } from "../train/principal-components.js";
import {
  cepstralAxes,
  commonTopHz,
  pointsUpTo,
  project,
  projectCovariance,
  squaredDistance,
  whiten,
} from "./features.js";
import { meanTimbre, type Observation } from "./timbre.js";
import { overallCovariance, overallMean, type TimbreHmm } from "./timbre-hmm.js";

/** Of the envelope's points. The finest quarter of the cepstrum tells of the note, and not of the singer. */
const CEPSTRUM_SHARE = 0.75;
/** The geometric mean of the variances that every voice is scaled to, in dB²: about that of a real one. */
const COMMON_VARIANCE = 10;
/** The share of each covariance that is the mean of all the candidates'. It steadies a voice learnt from little. */
const POOLED_SHARE = 0.5;
/** Of Student's distribution. Its tails keep a few odd steps from deciding. */
const DEGREES_OF_FREEDOM = 8;

/**
 * The log likelihood of the runs under each HMM, by the forward algorithm (Kim 2003, 5.1): in nats a step, less a
 * constant, so that 0 is the most that any could reach.
 */
export function singerLikelihoods(runs: readonly Observation[][], hmms: readonly TimbreHmm[]): number[] {
  const timbres = runs.flat().map(({ timbre }) => timbre);
  const topHz = commonTopHz([meanTimbre(timbres), ...hmms.map(overallMean)]);
  const cepstrum = cepstralAxes(Math.round(CEPSTRUM_SHARE * pointsUpTo(topHz)), topHz);
  // A vowel that training lacked differs from the states as they do from each other, so that spread counts too.
  const own = hmms.map((hmm) => atCommonWidth(projectCovariance(cepstrum, overallCovariance(hmm))));
  const pooled = own[0].map((_, i) => own.reduce((sum, matrix) => sum + matrix[i], 0) / own.length);
  return hmms.map((hmm, h) => {
    const axes = whiten(cepstrum, atCommonWidth(own[h].map((value, i) => value + POOLED_SHARE * (pooled[i] - value))));
    const exponent = -(axes.length + DEGREES_OF_FREEDOM) / 2;
    const means = hmm.means.map((mean) => project(axes, mean));
    const emissionsOf = ({ timbre }: Observation): number[] => {
      const features = project(axes, timbre);
      return means.map((mean) => exponent * Math.log1p(squaredDistance(features, mean) / DEGREES_OF_FREEDOM));
    };
    const [initial, transitions] = [hmm.occupancies.map(Math.log), hmm.transitions.map(Math.log)];
    const total = runs.reduce((sum, run) => sum + forwardLogLikelihood(initial, transitions, run.map(emissionsOf)), 0);
    return total / timbres.length;
  });
}

/** Gives every covariance one determinant. Otherwise a voice would win whatever is unfamiliar, merely by being wide. */
function atCommonWidth(covariance: Float64Array): Float64Array {
  const { variances } = principalComponents(covariance, Math.sqrt(covariance.length));
  const width = Math.exp(variances.reduce((sum, variance) => sum + Math.log(variance), 0) / variances.length);
  return covariance.map((value) => (value * COMMON_VARIANCE) / width);
}
