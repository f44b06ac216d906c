// v1/ana.inventory was written by version 1, from the synthetic "sa, si, su" at 130 Hz. It may never change.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readScore, sing } from "../../studio/index.js";
import { readInventory } from "../../studio/sing/inventory/inventory-file.js";
import { pitchHzAt } from "../support/periodicity.js";
import { musicXml, note } from "../support/scores.js";
import { cents, levelDb } from "../support/signals.js";

const voice = readFileSync(join(import.meta.dirname, "v1", "ana.inventory"));

test("the inventory opens with all that it had", () => {
  const [take, ...others] = readInventory(voice);
  expect(others).toEqual([]);
  expect([take.sampleRate, take.samples.length]).toEqual([16_000, 35_200]);
  expect(take.phones.map(({ phone, end }) => `${phone} ${end / 1600}`).join(", ")).toBe(
    "pau 1, s 2, a 7, pau 8, s 9, i 14, pau 15, s 16, u 21, pau 22",
  );
  expect(take.pitchesHz[90]).toBeCloseTo(130, 0);
  expect(take.samples.reduce((most, sample) => Math.max(most, Math.abs(sample)))).toBe(32_767);
});

test("the inventory still sings, with its own sounds", async () => {
  const score = readScore(Buffer.from(musicXml([note(45, 1, ["さ"]) + note(57, 1, ["す"])])));
  const { samples, sampleRate, filledSounds } = await sing(score, { voice, vibratoCents: 0, drift: 0 });
  expect(filledSounds).toEqual([]);
  expect(Math.abs(cents(pitchHzAt(samples, 0.25, 110), 110))).toBeLessThan(10);
  expect(Math.abs(cents(pitchHzAt(samples, 0.75, 220), 220))).toBeLessThan(10);
  expect(levelDb(samples.subarray(0.6 * sampleRate, 0.9 * sampleRate))).toBeGreaterThan(-35);
});
