import { Random } from "../../src/dsp/random.js";
import type { Layout } from "../../src/model/layout.js";
import type { ModelData } from "../../src/model/model.js";
import type { Example } from "./examples.js";
import { firstModel, type StateCounts } from "./first-model.js";
import { refine } from "./refine.js";

const VOICED_STATES = 36;
const UNVOICED_STATES = 12;

export interface TrainingOptions {
  seed: number;
  stateCounts?: StateCounts;
  onProgress?: (line: string) => void;
}

/** The share of the examples that each round sees. Early rounds move far on little; the last fit only probabilities. */
const SHAPE_ROUNDS = [0.1, 0.15, 0.2, 0.3, 0.3, 1];
const PROBABILITY_ROUNDS = [0.2, 1];
/** Baum-Welch needs no more than this share to place the states. */
const DISCOVERY_SHARE = 0.4;

/** Trains a whole model. The same examples and seed give the same model. */
export function trainModel(examples: Example[], layouts: Layout[], options: TrainingOptions): ModelData {
  const { seed, stateCounts = { voiced: VOICED_STATES, unvoiced: UNVOICED_STATES }, onProgress } = options;
  const random = new Random(seed);
  const draw = (share: number): Example[] =>
    examples
      .map((example) => ({ example, order: random.uniform() }))
      .sort((a, b) => a.order - b.order)
      .slice(0, Math.ceil(share * examples.length))
      .map(({ example }) => example);

  let data = firstModel(draw(DISCOVERY_SHARE), layouts, stateCounts, seed);
  onProgress?.(`found ${data.states.length} states`);
  for (const [round, share] of [...SHAPE_ROUNDS, ...PROBABILITY_ROUNDS].entries()) {
    const result = refine(data, draw(share), round >= SHAPE_ROUNDS.length);
    data = result.data;
    onProgress?.(
      `round ${round + 1}: ${result.bitsPerFrame.toFixed(2)} bits a frame, ${result.costPerFrame.toFixed(2)} with the error`,
    );
  }
  return data;
}
