import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { buildInventory, readScore, say, sing } from "../../../studio/index.js";
import { pitchHzAt } from "../../support/periodicity.js";
import { musicXml, note } from "../../support/scores.js";
import { describeWithShared, sharedPath } from "../../support/shared.js";
import { levelDb } from "../../support/signals.js";
import { SYLLABLES_PITCH_HZ, syllables } from "../../support/syllables.js";

const TAKE = syllables();
const { bytes: voice, ...report } = buildInventory([TAKE]);
const scoreOf = (...notes: string[]) => readScore(Buffer.from(musicXml([notes.join("")])));
const relabelled = (names: Record<string, string>) => ({
  ...TAKE,
  labels: TAKE.labels.map((label) => ({ ...label, text: names[label.text] ?? label.text })),
});

describe("buildInventory", () => {
  test("tells what each language has, counting sounds that can stand in", () => {
    expect(report.japanese.present).toEqual(["a", "i", "u", "s"]);
    expect(report.english.present).toEqual(["aa", "ah", "iy", "uw", "s"]);
    expect(report.japanese.missing).toEqual(expect.arrayContaining(["e", "o", "N", "r"]));
    expect(report.english.missing).toHaveLength(35);
  });

  test("names the labels that are no phones", () => {
    const { unknownLabels, japanese } = buildInventory([relabelled({ s: "hiss", u: " u " })]);
    expect([unknownLabels, japanese.present]).toEqual([["hiss"], ["a", "i", "u"]]);
  });

  test("takes labels in any order", () => {
    const { bytes } = buildInventory([{ ...TAKE, labels: TAKE.labels.toReversed() }]);
    expect(Buffer.compare(bytes, voice)).toBe(0);
  });

  test.each([
    ["nothing", [], /no label names a vowel/],
    ["words for labels", [relabelled({ a: "saw", i: "see", u: "sue" })], /no phones: "saw", "see", "sue"/],
    ["silence", [{ ...TAKE, samples: new Float32Array(TAKE.samples.length) }], /steady pitch/],
    ["no labels", [{ ...TAKE, labels: undefined as never }], /labels must be a list/],
    ["20 hours", new Array(33_000).fill(TAKE), /at most 1 GiB/],
  ])("refuses %s", (_, recordings, message) => expect(() => buildInventory(recordings)).toThrow(message));
});

test("the built-in voice fills an inventory's gaps, and says which", async () => {
  const { filledSounds, warnings } = await sing(scoreOf(note(50, 1, ["み"])), { voice });
  expect([filledSounds, warnings]).toEqual([["m"], [expect.stringMatching(/built-in voice .*: m$/)]]);
});

test("an inventory speaks at its own pitch, unless it is given another", async () => {
  const heardHz = async (nearHz: number, options = {}) =>
    pitchHzAt((await say("ah", { voice, ...options })).samples, 0.3, nearHz);
  const ownHz = await heardHz(SYLLABLES_PITCH_HZ);
  expect(ownHz / (await heardHz(SYLLABLES_PITCH_HZ, { pitchHz: SYLLABLES_PITCH_HZ }))).toBeCloseTo(1, 2);
  expect((await heardHz(2 * ownHz, { pitchHz: 2 * SYLLABLES_PITCH_HZ })) / ownHz).toBeCloseTo(2, 1);
});

test("wrong options are named", async () => {
  const score = scoreOf(note(50));
  await expect(sing(score, { voice: voice.subarray(0, 999) })).rejects.toThrow(/^voice is a damaged inventory/);
  await expect(sing(score, { speed: 2 } as never)).rejects.toThrow(/no option "speed"; give voice, lyrics/);
  await expect(say("Hello", { tempo: 9 })).rejects.toThrow(/tempo must be a number from 0.25 to 4/);
});

test("over an hour is refused before it is made", async () => {
  await expect(sing(scoreOf(note(50, 7300)))).rejects.toMatchObject({ code: "limit-exceeded" });
});

describeWithShared("real scores", () => {
  test("the start of each one sings", async () => {
    const names = readdirSync(sharedPath("scores")).filter((name) => name !== "manifest.tsv");
    const paths = [...names.map((name) => `scores/${name}`), "corpus/pjs/pjs001.mid", "corpus/pjs/pjs001.musicxml"];
    for (const path of paths) {
      const score = readScore(readFileSync(sharedPath(path)));
      const notes = score.notes.slice(0, 3);
      const { samples, sampleRate } = await sing({ ...score, notes }, { tempo: 2 });
      const [start, end] = [notes[0].startSeconds, notes[notes.length - 1].endSeconds].map((t) => (t * sampleRate) / 2);
      expect(levelDb(samples.subarray(start, end)), path).toBeGreaterThan(-45);
    }
  });
});
