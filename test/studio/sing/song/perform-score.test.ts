import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { isVowel } from "../../../../studio/lyrics/phones.js";
import { readScore } from "../../../../studio/score/read-score.js";
import type { Score, ScoreNote } from "../../../../studio/score/score.js";
import type { Expression, Performance } from "../../../../studio/sing/performance.js";
import type { SongOptions } from "../../../../studio/sing/song/options.js";
import { performScore } from "../../../../studio/sing/song/perform-score.js";
import { describeWithShared, sharedPath } from "../../../support/shared.js";
import { scoreOf, worded } from "./written-score.js";

const STRAIGHT = { drift: 0, vibratoCents: 0 };
const cents = (hz: number, overHz: number): number => 1200 * Math.log2(hz / overHz);

/** Notes with these words, between these pairs of times. */
function timed(text: string, ...times: [number, number][]): Score {
  return scoreOf(worded(text).map((note, i) => ({ ...note, startSeconds: times[i][0], endSeconds: times[i][1] })));
}

async function phonesOf(score: Score, options?: SongOptions): Promise<[string, number][]> {
  const { phones } = (await performScore(score, options)).performance;
  return phones.map(({ phone, startSeconds }) => [phone, Math.round(1000 * startSeconds)]);
}

function sample({ expressionAt }: Performance, from: number, to: number): Expression[] {
  return Array.from({ length: Math.round(1000 * (to - from)) }, (_, i) => expressionAt(from + i / 1000));
}

function isEndToEnd({ phones }: Performance): boolean {
  const touches = phones.every((each, i) => each.startSeconds === (phones[i - 1]?.endSeconds ?? 0));
  const lasts = phones.every(
    ({ startSeconds, endSeconds }) => endSeconds > startSeconds && Number.isFinite(endSeconds),
  );
  return touches && lasts && phones[0].phone === "pau" && phones.at(-1)?.phone === "pau";
}

describe("timing", () => {
  it("puts vowels on the beat, and a melisma's last consonant at its end", async () => {
    const phones = await phonesOf(timed("see light _", [1, 2], [2, 3], [3, 4]), { tempo: 2 });
    expect(phones.flat().join(" ")).toBe("pau 0 s 400 iy 500 l 920 ay 1000 t 1930 pau 2000");
  });

  it("shrinks consonants in fast music", async () => {
    const phones = await phonesOf(timed("the strength", [1, 1.1], [1.1, 2]));
    expect(phones.slice(3, 7).flat().join(" ")).toMatch(/^s 1055 t \d+ r \d+ eh 1100$/);
  });

  it("joins notes across a tiny gap, and pauses in a rest", async () => {
    const phones = await phonesOf(timed("me me me", [1, 1.9], [2, 2.5], [3, 4]));
    expect(phones.flat().join(" ")).toBe("pau 0 m 930 iy 1000 m 1930 iy 2000 pau 2500 m 2930 iy 3000 pau 4000");
  });

  it("keeps the score's time when the first note is at 0, by hurrying its consonant", async () => {
    const phones = await phonesOf(timed("see me", [0, 1], [1, 2]));
    expect(phones.flat().join(" ")).toBe("pau 0 s 5 iy 55 m 930 iy 1000 pau 2000");
  });

  it("holds a word over a breath, but not over a long rest", async () => {
    const phones = await phonesOf(timed("need _ _", [1, 2], [2.3, 3], [5, 6]));
    expect(phones.map(([phone]) => phone).join(" ")).toBe("pau n iy pau iy d pau aa pau");
  });

  it("gives phones end to end and a finite expression, whatever the score", async () => {
    const seconds = fc.constantFrom(0, 1e-6, 0.003, 0.05, 0.2, 1);
    const text = fc.oneof(
      fc.constantFrom("_", "strengths", "a~the", "glo-", "っ", "ん", "ー", "t", "愛", "12"),
      fc.string({ unit: "grapheme", maxLength: 4 }),
    );
    const notes = fc.array(fc.tuple(seconds, seconds, text), { minLength: 1, maxLength: 8 });
    const lyrics = fc.option(
      fc.array(text).map((words) => words.join(" ")),
      { nil: undefined },
    );
    const property = fc.asyncProperty(notes, lyrics, async (list, lyrics) => {
      let start = 0;
      const score = scoreOf(
        list.map(([step, length, word]) => {
          const startSeconds = start;
          start += step + 1e-9;
          return { ...worded(word)[0], startSeconds, endSeconds: startSeconds + length };
        }),
      );
      const { performance } = await performScore(score, { lyrics });
      expect(isEndToEnd(performance)).toBe(true);
      const values = [-1, start / 2, start, 99].flatMap((time) => Object.values(performance.expressionAt(time)));
      expect(values.every(Number.isFinite)).toBe(true);
    });
    await fc.assert(property, { seed: 10, numRuns: 300 });
  });
});

describe("pitch", () => {
  const leap = scoreOf([{ midiPitch: 57 }, { midiPitch: 69 }]);

  it.each([
    [80, 1.42],
    [500, 1.375],
  ])("ends a glide of %i ms on the beat, and keeps it out of the middle", async (portamentoMs, from) => {
    const { expressionAt } = (await performScore(leap, { ...STRAIGHT, portamentoMs })).performance;
    const pitches = [from, (from + 1.5) / 2, 1.5].map((time) => Math.round(expressionAt(time).pitchHz));
    expect(pitches).toEqual([220, 311, 440]);
  });

  it("drifts by Macon's equation", async () => {
    const { expressionAt } = (await performScore(leap, { ...STRAIGHT, drift: 1 })).performance;
    const sum = [12.7, 7.1, 4.7].reduce((total, rate) => total + Math.sin(rate * Math.PI * 1.2), 0);
    expect(expressionAt(1.2).pitchHz).toBeCloseTo(220 + (2.2 * sum) / 3);
  });

  it("brings in a vibrato of the given depth and rate, centred on the note", async () => {
    const score = scoreOf([{ midiPitch: 69, endSeconds: 4 }]);
    const { performance } = await performScore(score, { drift: 0, vibratoCents: 60, vibratoHz: 6 });
    const swing = (from: number, to: number) => sample(performance, from, to).map(({ pitchHz }) => cents(pitchHz, 440));
    expect(Math.max(...swing(1, 1.3).map(Math.abs))).toBeLessThan(10);
    const middle = swing(2, 3);
    expect(Math.max(...middle)).toBeCloseTo(60, 1);
    expect(Math.min(...middle)).toBeCloseTo(-60, 1);
    expect(middle.filter((value, i) => value > 30 && middle[i - 1] <= 30)).toHaveLength(6);
  });

  it("follows the transposition and the pitch bend", async () => {
    const score = { ...leap, bends: [{ seconds: 1.5, semitones: -12 }] };
    const { notes, performance } = await performScore(score, { ...STRAIGHT, transposeSemitones: 12, tempo: 0.5 });
    expect(notes.map(({ pitchHz }) => Math.round(pitchHz))).toEqual([440, 440]);
    expect(performance.expressionAt(3.5).pitchHz).toBeCloseTo(440);
  });

  it("says how far to transpose what no voice can sing", async () => {
    await expect(performScore(scoreOf([{ midiPitch: 24 }, { midiPitch: 60 }]))).rejects.toThrow(
      "give --transpose from 8 to 35",
    );
  });
});

describe("control", () => {
  /** The expression in the second of two long notes. Each controller is set to its first value, and then to its second. */
  async function second(note: Partial<ScoreNote>, controls: number[][] = [], options?: SongOptions) {
    const score = scoreOf([{ endSeconds: 2 }, { startSeconds: 2, endSeconds: 4, midiPitch: 69, ...note }], {
      controls: [0, 2].flatMap((seconds, i) =>
        controls.map(([controller, ...values]) => ({ seconds, controller, value: values[i] })),
      ),
    });
    const { performance } = await performScore(score, { drift: 0, ...options });
    const depth = Math.max(...sample(performance, 2.7, 3.3).map(({ pitchHz }) => cents(pitchHz, 440)));
    return { ...performance.expressionAt(3), depth: Math.round(depth) };
  }

  it("makes soft notes quieter, duller and breathier", async () => {
    const [soft, usual, loud] = await Promise.all([32, 80, 127].map((velocity) => second({ velocity })));
    expect(usual).toMatchObject({
      gainDb: expect.closeTo(0),
      tiltDb: expect.closeTo(0),
      breathiness: expect.closeTo(0),
    });
    expect([soft.gainDb, soft.tiltDb, soft.breathiness]).toEqual(
      [-9, -4.5, 0.18].map((value) => expect.closeTo(value)),
    );
    expect(Math.min(loud.gainDb, loud.tiltDb)).toBeGreaterThan(2);
    expect(loud.gainDb).toBeLessThan(4);
  });

  it.each([
    [1, 64, 32, "depth", 17],
    [1, 0, 0, "depth", 35],
    [77, 64, 0, "depth", 0],
    [2, 80, 32, "gainDb", -9],
    [7, 100, 50, "gainDb", -12],
    [11, 127, 64, "gainDb", -12],
    [71, 64, 0, "breathiness", 1],
    [74, 64, 0, "tiltDb", -6],
  ] as const)("follows controller %i from %i to %i", async (controller, from, to, name, value) => {
    expect((await second({}, [[controller, from, to]]))[name]).toBeCloseTo(value, 0);
  });

  it("adds the settings to the score's dynamics", async () => {
    const { tiltDb, breathiness } = await second({}, [], { effort: -0.5, breathiness: 0.5 });
    expect([tiltDb, breathiness]).toEqual([expect.closeTo(-3), expect.closeTo(0.62)]);
  });

  it.each([0, 2])("lets a part at velocity 1 and volume %i be heard", async (value) => {
    const score = scoreOf([{ velocity: 1 }], { controls: [{ seconds: 0, controller: 7, value }] });
    expect((await performScore(score)).performance.expressionAt(1.2).gainDb).toBeCloseTo(-9);
  });

  it("tells repeated notes apart", async () => {
    const { performance } = await performScore(scoreOf([{ midiPitch: 60 }, { midiPitch: 60 }, { midiPitch: 62 }]));
    const lowest = (beat: number) => Math.min(...sample(performance, beat - 0.1, beat).map(({ gainDb }) => gainDb));
    expect([lowest(1.5), lowest(2)]).toEqual([expect.closeTo(-14), expect.closeTo(0)]);
  });

  it("has no steps", async () => {
    const controls = [1, 11, 71, 74, 76].flatMap((controller) =>
      [127, 10].map((value, i) => ({ seconds: 1.3 + i, controller, value })),
    );
    const notes = [
      { velocity: 20 },
      { velocity: 127, midiPitch: 67, endSeconds: 2.6 },
      { startSeconds: 3, endSeconds: 4 },
    ];
    const score = scoreOf(notes, { controls, bends: [{ seconds: 1.8, semitones: 2 }] });
    const track = sample((await performScore(score)).performance, 0, 4.3);
    const widest = (of: (each: Expression) => number) =>
      Math.max(...track.slice(1).map((each, i) => Math.abs(of(each) - of(track[i]))));
    expect(widest(({ pitchHz }) => cents(pitchHz, 440))).toBeLessThan(20);
    expect(widest(({ tiltDb }) => tiltDb)).toBeLessThan(0.5);
    expect(widest(({ gainDb }) => gainDb)).toBeLessThan(2);
    expect(widest(({ breathiness }) => breathiness)).toBeLessThan(0.1);
  });
});

it.each([
  [{ tempo: 0 }, "tempo must be a number from 0.25 to 4"],
  [{ drift: Number.NaN }, "drift must be"],
  [{ transpose: 1 }, 'no option "transpose"'],
  [{ language: "de" }, "language must be one of"],
  [{ lyrics: 5 }, "lyrics must be"],
])("refuses %j", async (options, message) => {
  await expect(performScore(scoreOf([{}]), options as SongOptions)).rejects.toThrow(message);
});

describeWithShared("real scores", () => {
  it("has a vowel on the beat of every syllable but an opening one", async () => {
    for (const name of readdirSync(sharedPath("scores")).filter((each) => !each.endsWith(".tsv"))) {
      const { performance, notes } = await performScore(readScore(readFileSync(sharedPath("scores", name))));
      const onsets = new Set(performance.phones.filter(({ phone }) => isVowel(phone)).map((each) => each.startSeconds));
      const late = notes.filter(
        (note) => note.startsSyllable && note.startSeconds > 0 && !onsets.has(note.startSeconds),
      );
      expect([name, isEndToEnd(performance), late]).toEqual([name, true, []]);
    }
  });
});
