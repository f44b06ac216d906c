import { expectedSize, MAX_SIZE, type ScaleModel } from "../../src/bitstream/scale-model.js";
import type { WeightContexts } from "../../src/bitstream/weight-contexts.js";
import { clamp } from "../../src/dsp/scales.js";
import { MAX_WEIGHTS } from "../../src/frame.js";

/**
 * The vectors are orthogonal only under the mean error weights, not under one frame's. So the weights first settle
 * as real numbers; then each is rounded while the later ones can still make up for it; then the integers are mended.
 */
const RELAXING_SWEEPS = 1;
const ROUNDING_SWEEPS = 2;
/** Even a weight that is expected to be zero is given this variance. */
const MIN_VARIANCE = 0.05;

/** Chooses a frame's weights by rate and distortion together, one at a time, with the others held. */
export class WeightSearch {
  readonly #model: ScaleModel;
  readonly #curvatures = new Float64Array(MAX_WEIGHTS);
  readonly #weights = new Float64Array(MAX_WEIGHTS);
  /** What is still missed at each point, times its error weight. */
  readonly #weightedMiss = new Float64Array(MAX_WEIGHTS);
  #codebook: Float64Array[] = [];
  #errorWeights: Float64Array = new Float64Array(0);
  #size = 1;
  #bitPrice = 1;

  constructor(model: ScaleModel) {
    this.#model = model;
  }

  /** Sets what holds for every search in one frame. A bit is worth `bitPrice` of weighted squared error. */
  prepare(codebook: Float64Array[], errorWeights: Float64Array, size: number, bitPrice: number): void {
    this.#codebook = codebook;
    this.#errorWeights = errorWeights;
    this.#size = size;
    this.#bitPrice = bitPrice;
    for (let k = 0; k < codebook.length; k++) {
      const vector = codebook[k];
      let sum = 0;
      for (let i = 0; i < vector.length; i++) sum += errorWeights[i] * vector[i] * vector[i];
      this.#curvatures[k] = sum * size * size;
    }
  }

  /** Fills `weights` to bring `missDb` towards zero, and returns the error that is left plus the price of their bits. */
  search(missDb: Float64Array, contexts: WeightContexts, weights: Int32Array): number {
    const errorWeights = this.#errorWeights;
    const weightedMiss = this.#weightedMiss;
    for (let i = 0; i < missDb.length; i++) weightedMiss[i] = missDb[i] * errorWeights[i];
    this.#weights.fill(0);
    for (let sweep = 0; sweep < RELAXING_SWEEPS; sweep++) this.#sweep(contexts, false);
    let cost = 0;
    for (let sweep = 0; sweep < ROUNDING_SWEEPS; sweep++) cost = this.#bitPrice * this.#sweep(contexts, true);
    weights.set(this.#weights.subarray(0, weights.length));
    for (let i = 0; i < missDb.length; i++) cost += (weightedMiss[i] * weightedMiss[i]) / errorWeights[i];
    return cost;
  }

  /** Moves each weight to its best value, and returns the bits of them all if they are being rounded. */
  #sweep(contexts: WeightContexts, isRounding: boolean): number {
    const errorWeights = this.#errorWeights;
    const weightedMiss = this.#weightedMiss;
    let bits = 0;
    contexts.rewind();
    for (let k = 0; k < this.#codebook.length; k++) {
      const vector = this.#codebook[k];
      const curvature = this.#curvatures[k];
      let pull = 0;
      for (let i = 0; i < vector.length; i++) pull += weightedMiss[i] * vector[i];
      const ideal = this.#weights[k] + (pull * this.#size) / curvature;
      const row = this.#model.row(contexts.pick(k));
      const weight = isRounding ? this.#round(ideal, curvature, row) : this.#shrink(ideal, curvature, row);
      const change = (weight - this.#weights[k]) * this.#size;
      if (change !== 0) for (let i = 0; i < vector.length; i++) weightedMiss[i] -= change * errorWeights[i] * vector[i];
      this.#weights[k] = weight;
      if (isRounding) bits += this.#model.bits(row, weight | 0);
      contexts.note(Math.round(weight) | 0);
    }
    return bits;
  }

  /** The best real value, if bits grew with its square as a Gaussian's do. */
  #shrink(ideal: number, curvature: number, row: number): number {
    const size = expectedSize(row);
    const variance = 2 * size * size + size + MIN_VARIANCE; // The mean square of a geometric size.
    return (ideal * curvature) / (curvature + this.#bitPrice / (2 * Math.LN2 * variance));
  }

  #round(ideal: number, curvature: number, row: number): number {
    const size = Math.abs(ideal);
    if (size < 0.5) return 0;
    let best = 0;
    let bestCost = curvature * size * size + this.#bitPrice * this.#model.bits(row, 0);
    const nearest = clamp(Math.round(size), 1, MAX_SIZE) | 0;
    for (let candidate = nearest; candidate > 0 && candidate >= nearest - 2; candidate--) {
      const cost =
        curvature * (size - candidate) * (size - candidate) + this.#bitPrice * this.#model.bits(row, candidate);
      if (cost < bestCost) {
        best = candidate;
        bestCost = cost;
      }
    }
    return ideal < 0 ? -best : best;
  }
}
