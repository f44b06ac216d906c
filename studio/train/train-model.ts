import { Random } from "../../src/dsp/random.js";
import type { ModelData } from "../../src/model/model.js";
import type { TrainingSet } from "./examples.js";
import { firstModel, type StateCounts } from "./first-model.js";
import { refine } from "./refine.js";
import { refineWaves } from "./wave-fit.js";

const VOICED_STATES = 36;
const UNVOICED_STATES = 12;
/** Baum-Welch needs no more than this share of the examples to place the states. */
const DISCOVERY_SHARE = 0.4;
/** The share of the data that each round sees. Early rounds move far on little. */
const SHAPE_ROUNDS = [0.05, 0.1, 0.15, 0.25, 0.25, 1];
const PROBABILITY_ROUNDS = [0.2, 1];
const WAVE_ROUNDS = [0.1, 0.2, 0.6, 1];

export interface TrainingOptions {
  seed: number;
  stateCounts?: StateCounts;
  onProgress?: (line: string) => void;
}

/** Trains a whole model. The same data and seed give the same model. */
export function trainModel({ examples, excerpts, layouts }: TrainingSet, options: TrainingOptions): ModelData {
  const { seed, stateCounts = { voiced: VOICED_STATES, unvoiced: UNVOICED_STATES }, onProgress } = options;
  const random = new Random(seed);
  const draw = <Item>(items: Item[], share: number): Item[] =>
    items
      .map((item) => ({ item, order: random.uniform() }))
      .sort((a, b) => a.order - b.order)
      .slice(0, Math.ceil(share * items.length))
      .map(({ item }) => item);

  let data = firstModel(draw(examples, DISCOVERY_SHARE), layouts, stateCounts, seed);
  onProgress?.(`found ${data.states.length} states`);
  for (const [round, share] of [...SHAPE_ROUNDS, ...PROBABILITY_ROUNDS].entries()) {
    const result = refine(data, draw(examples, share), round >= SHAPE_ROUNDS.length);
    data = result.data;
    onProgress?.(
      `round ${round + 1}: ${result.bitsPerFrame.toFixed(2)} bits a frame, ${result.costPerFrame.toFixed(2)} with the error`,
    );
  }
  for (const [round, share] of WAVE_ROUNDS.entries()) {
    data = refineWaves(data, draw(excerpts, share), round === WAVE_ROUNDS.length - 1);
    onProgress?.(`wave round ${round + 1}`);
  }
  return data;
}
