import { describe, expect, it } from "vitest";
import { accompanied, duet } from "../../../bench/transform/mixtures.js";
import { chooseEngine } from "../../../studio/transform/choose-engine.js";
import { mix, RATE, whiteNoise } from "../../support/signals.js";
import { VOWELS, vowel, whisper } from "../../support/vowels.js";

function singer(notesHz: number[], formants = VOWELS.ah) {
  const pitchHzAt = (seconds: number) => notesHz[Math.floor(seconds / 0.7)] * (1 + 0.02 * Math.sin(35 * seconds));
  return { name: "singer", sampleRate: RATE, samples: vowel(2, pitchHzAt, formants) };
}

describe("the choice of an engine", () => {
  const solo = singer([220, 247, 294]);

  it.each([
    ["one voice", solo.samples],
    ["one voice in noise", mix(solo.samples, whiteNoise(2, 0.02))],
    ["one voice and its echo", solo.samples.map((x, n) => x + 0.5 * (solo.samples[n - 3000] ?? 0))],
    ["a whisper", whisper(2)],
    ["silence", new Float32Array(RATE)],
    ["nothing", new Float32Array(0)],
  ])("is ABS/OLA for %s", (_, samples) => {
    expect(chooseEngine(samples, RATE)).toBe("abs-ola");
  });

  it.each([
    ["a voice over quieter chords", accompanied(solo, 1, -12)],
    ["two voices", duet(solo, singer([277, 311, 349], VOWELS.oo))],
  ])("is tracks for %s", (_, { samples }) => {
    expect(chooseEngine(samples, RATE)).toBe("tracks");
  });
});
