import { statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { decodeModel, encodeModel } from "../../../src/model/model-file.js";
import { syntheticPhrase } from "../../../studio/sing/synthetic-phrase.js";
import { TrainingSet } from "../../../studio/train/examples.js";
import { firstModel } from "../../../studio/train/first-model.js";
import { refine } from "../../../studio/train/refine.js";
import { trainModel } from "../../../studio/train/train-model.js";
import { PROJECT_ROOT } from "../../support/project-root.js";

const OPTIONS = { seed: 1, stateCounts: { voiced: 3, unvoiced: 2 } };

function setOf(seed: number): TrainingSet {
  const set = new TrainingSet(seed);
  set.add({ samples: syntheticPhrase(44_100).subarray(0, 100_000), sampleRate: 44_100, copies: 3 });
  return set;
}

let trained: Uint8Array;
beforeAll(() => {
  trained = encodeModel(trainModel(setOf(1), OPTIONS));
});

test("the same recordings and seed give the same file", () => {
  expect(Buffer.from(encodeModel(trainModel(setOf(1), OPTIONS))).equals(trained)).toBe(true);
});

test("the trained model codes other versions of the phrase at a lower cost than its starting point", () => {
  const { examples, layouts } = setOf(1);
  const unseen = setOf(2).examples;
  const before = refine(firstModel(examples, layouts, OPTIONS.stateCounts, 1), unseen, true);
  expect(refine(decodeModel(trained), unseen, true).costPerFrame).toBeLessThan(0.8 * before.costPerFrame);
});

test("the built-in model is at most 1 MB", () => {
  expect(statSync(join(PROJECT_ROOT, "models", "universal.model")).size).toBeLessThanOrEqual(1_000_000);
});
