import { MAX_SIZE, type ScaleModel } from "../../src/bitstream/scale-model.js";
import type { WeightContexts } from "../../src/bitstream/weight-contexts.js";
import { clamp } from "../../src/dsp/scales.js";
import { MAX_WEIGHTS } from "../../src/frame.js";

/** The vectors are orthogonal only under the mean error weights, so later passes mend what the first one missed. */
const SWEEPS = 3;

/** Chooses a frame's weights by rate and distortion together, one at a time, with the others held. */
export class WeightSearch {
  readonly #model: ScaleModel;
  readonly #curvatures = new Float64Array(MAX_WEIGHTS);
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
    codebook.forEach((vector, k) => {
      let sum = 0;
      for (let i = 0; i < vector.length; i++) sum += errorWeights[i] * vector[i] * vector[i];
      this.#curvatures[k] = sum * size * size;
    });
  }

  /** Fills `weights` to bring `missDb` towards zero, and returns the error that is left plus the price of their bits. */
  search(missDb: Float64Array, contexts: WeightContexts, weights: Int32Array): number {
    const errorWeights = this.#errorWeights;
    const weighted = missDb.map((miss, i) => miss * errorWeights[i]);
    let bits = 0;
    for (let sweep = 0, hasChanged = true; sweep < SWEEPS && hasChanged; sweep++) {
      hasChanged = false;
      bits = 0;
      contexts.rewind();
      for (let k = 0; k < weights.length; k++) {
        const vector = this.#codebook[k];
        let pull = 0;
        for (let i = 0; i < vector.length; i++) pull += weighted[i] * vector[i];
        const row = this.#model.row(contexts.pick(k));
        const weight = this.#round(weights[k] + (pull * this.#size) / this.#curvatures[k], this.#curvatures[k], row);
        const change = (weight - weights[k]) * this.#size;
        if (change !== 0) {
          for (let i = 0; i < vector.length; i++) weighted[i] -= change * errorWeights[i] * vector[i];
          weights[k] = weight;
          hasChanged = true;
        }
        bits += this.#model.bits(row, weight);
        contexts.note(weight);
      }
    }
    return weighted.reduce((sum, value, i) => sum + (value * value) / errorWeights[i], this.#bitPrice * bits);
  }

  #round(ideal: number, curvature: number, row: number): number {
    const size = Math.abs(ideal);
    if (size < 0.5) return 0;
    let best = 0;
    let bestCost = curvature * size * size + this.#bitPrice * this.#model.bits(row, 0);
    const nearest = clamp(Math.round(size), 1, MAX_SIZE);
    for (let candidate = nearest; candidate > 0 && candidate >= nearest - 2; candidate--) {
      const cost = curvature * (size - candidate) ** 2 + this.#bitPrice * this.#model.bits(row, candidate);
      if (cost < bestCost) {
        best = candidate;
        bestCost = cost;
      }
    }
    return ideal < 0 ? 0 - best : best;
  }
}
