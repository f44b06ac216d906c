import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readAudio } from "../../../apps/audio/read-audio.js";
import { HOP_MS, HOP_SAMPLES } from "../../../encoder/analysis/hop.js";
import { PitchTracker } from "../../../encoder/pitch/pitch-tracker.js";
import { resample } from "../../../src/dsp/resampler.js";
import { describeWithShared, sharedPath } from "../../support/shared.js";
import { cents, harmonicTone, RATE, whiteNoise } from "../../support/signals.js";

/** The pitch at each hop. */
function track(samples: Float32Array): number[] {
  const tracker = new PitchTracker();
  const padded = new Float64Array(samples.length + (tracker.delayHops + 1) * HOP_SAMPLES);
  padded.set(samples);
  const hops = Math.floor(padded.length / HOP_SAMPLES);
  return Array.from({ length: hops }, (_, i) =>
    tracker.push(padded.subarray(i * HOP_SAMPLES, (i + 1) * HOP_SAMPLES)),
  ).slice(tracker.delayHops - 1);
}

/** The largest error, in cents, from 50 ms after the start to 50 ms before the end. */
function worstCents(seconds: number, pitchHzAt: (t: number) => number, amplitudeOf?: (h: number) => number): number {
  const pitches = track(harmonicTone(seconds, pitchHzAt, amplitudeOf));
  const errors = pitches.map((hz, hop) => Math.abs(cents(hz, pitchHzAt((hop * HOP_MS) / 1000))));
  return Math.max(...errors.slice(10, (seconds * 1000) / HOP_MS - 10));
}

test.each([55, 65, 110, 261.6, 523, 900, 1200, 1600])("a note at %d Hz is found within 10 cents", (hz) => {
  expect(worstCents(0.3, () => hz)).toBeLessThan(10);
});

test("a glide from 200 to 1,500 Hz has no octave jump", () => {
  expect(worstCents(1, (t) => 200 * 7.5 ** t)).toBeLessThan(25);
});

test("a vibrato of two semitones at 7 Hz is followed", () => {
  expect(worstCents(0.6, (t) => 440 * 2 ** (Math.sin(2 * Math.PI * 7 * t) / 6))).toBeLessThan(25);
});

test("a missing fundamental, or a second harmonic 15 dB above the first, does not mislead it", () => {
  expect(
    worstCents(
      0.3,
      () => 200,
      (h) => (h === 1 ? 0 : 0.2 / h),
    ),
  ).toBeLessThan(10);
  expect(
    worstCents(
      0.3,
      () => 200,
      (h) => (h === 2 ? 0.28 : 0.05 / h),
    ),
  ).toBeLessThan(10);
});

test("noise and silence have no pitch", () => {
  expect(Math.max(...track(whiteNoise(1, 0.1)), ...track(new Float32Array(RATE / 4)))).toBe(0);
});

describeWithShared("on the annotated song", () => {
  test("97% of voiced time is within 50 cents", async () => {
    const { samples, sampleRate } = await readAudio(sharedPath("corpus", "pitch-reference", "vocadito_1.flac"));
    const pitches = track(resample(samples, sampleRate, RATE));
    const voiced = readFileSync(sharedPath("corpus", "pitch-reference", "vocadito_1_f0.csv"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(",").map(Number))
      .filter(([, hz]) => hz > 0);
    const right = voiced.filter(
      ([seconds, hz]) => Math.abs(cents(pitches[Math.round((1000 * seconds) / HOP_MS)], hz)) <= 50,
    );
    console.log(`pitch within 50 cents: ${((100 * right.length) / voiced.length).toFixed(1)}% of voiced time`);
    expect(right.length / voiced.length).toBeGreaterThanOrEqual(0.97);
  });
});
