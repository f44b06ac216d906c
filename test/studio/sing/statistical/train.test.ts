import { describe, expect, it } from "vitest";
import { Random } from "../../../../src/dsp/random.js";
import type { Phone } from "../../../../studio/lyrics/phones.js";
import {
  contextOffsets,
  decodeSingerModel,
  encodeSingerModel,
} from "../../../../studio/sing/statistical/singer-model.js";
import {
  LEVEL,
  NOISE,
  PHONE_SIZE,
  SHARE,
  STATE_SIZE,
  stateOf,
  WHOLE,
} from "../../../../studio/sing/statistical/state-vector.js";
import { alignStates } from "../../../../studio/sing/statistical/train/align-states.js";
import { correctLabels } from "../../../../studio/sing/statistical/train/correct-labels.js";
import { fitEffects } from "../../../../studio/sing/statistical/train/fit-effects.js";
import { measurePhones } from "../../../../studio/sing/statistical/train/measure-phones.js";
import { harmonicTone, levelDb, RATE } from "../../../support/signals.js";

describe("training the built-in voice", () => {
  it("measures a phone's level, and leaves the pauses out", () => {
    const tone = harmonicTone(0.4, () => 200);
    const phones = measurePhones(tone, RATE, [
      { text: "sil", startSeconds: 0, endSeconds: 0.1 },
      { text: "aa", startSeconds: 0.1, endSeconds: 0.3 },
    ]);
    expect(phones).toMatchObject([{ phone: "aa", before: "pau", after: "pau", frames: { length: 40 } }]);
    expect(Math.abs(stateOf(alignStates(phones[0].frames), 2)[LEVEL] - levelDb(tone))).toBeLessThan(1.5);
  });

  it("finds a burst that is off the even split", () => {
    const framesOf = (counts: number[]) =>
      [-70, -100, -50, -65, -80].flatMap((db, state) =>
        Array.from({ length: counts[state] }, () => new Float64Array(STATE_SIZE).fill(db, 0, NOISE)),
      );
    const states = alignStates(framesOf([2, 10, 1, 4, 3]), alignStates(framesOf([4, 4, 4, 4, 4])));
    expect([0, 1, 2, 3, 4].map((index) => (20 * stateOf(states, index)[SHARE]) / WHOLE)).toEqual([2, 10, 1, 4, 3]);
  });

  it("learns a class's effect from noisy examples, and the stored model applies it to a member it has not seen", () => {
    const random = new Random(1);
    const neighbours: Phone[] = ["k", "g", "t", "s", "iy", "m"];
    const examples = Array.from({ length: 120 }, (_, i) => {
      const context = { before: neighbours[i % 6], after: neighbours[Math.floor(i / 6) % 6], length: 0 };
      const offset = i % 6 < 2 ? 4 : 0;
      return { context, residual: new Float64Array(PHONE_SIZE).map(() => offset + ((random.bits() >> 31) | 1)) };
    });
    const fitted = fitEffects(examples, 1).map((effect) => ({ ...effect, phones: ["aa" as const] }));
    const { effects } = decodeSingerModel(encodeSingerModel({ phones: [], effects: fitted }));
    const offsetAfter = (before: Phone) => contextOffsets(effects, { before, after: "t", length: 0 })[0];
    expect(Math.abs(offsetAfter("ng") - 4)).toBeLessThan(0.8);
    expect(offsetAfter("t")).toBe(0);
  });

  it("corrects labels without emptying a short one", () => {
    const labels = correctLabels([
      { text: "aa", startSeconds: 0, endSeconds: 0.1 },
      { text: "n", startSeconds: 0.1, endSeconds: 0.11 },
      { text: "iy", startSeconds: 0.11, endSeconds: 0.2 },
    ]);
    expect(labels.map(({ endSeconds }) => Math.round(1000 * endSeconds))).toEqual([104, 106, 200]);
  });
});
