import { describe, expect, test } from "vitest";
import { syntheticPhrase } from "../../../studio/sing/synthetic-phrase.js";

const RATE_HZ = 48000;
const phrase = syntheticPhrase(RATE_HZ);

function part(startSeconds: number, endSeconds: number): Float32Array {
  return phrase.subarray(Math.round(startSeconds * RATE_HZ), Math.round(endSeconds * RATE_HZ));
}

function correlation(samples: Float32Array, lag: number): number {
  return samples.subarray(lag).reduce((sum, sample, n) => sum + sample * samples[n], 0) / (samples.length - lag);
}

/** By the highest autocorrelation between 200 and 400 Hz. */
function pitchHzAt(seconds: number): number {
  const samples = part(seconds - 0.015, seconds + 0.015);
  const scores = Array.from({ length: 120 }, (_, i) => correlation(samples, 120 + i));
  return RATE_HZ / (120 + scores.indexOf(Math.max(...scores)));
}

describe("syntheticPhrase", () => {
  test("lasts four seconds at any rate", () => {
    expect([phrase.length, syntheticPhrase(22050).length]).toEqual([4 * RATE_HZ, 4 * 22050]);
  });

  test("depends on its seed and on nothing else", () => {
    const isSame = (other: Float32Array): boolean => other.every((sample, n) => sample === phrase[n]);
    expect([isSame(syntheticPhrase(RATE_HZ)), isSame(syntheticPhrase(RATE_HZ, 2))]).toEqual([true, false]);
  });

  test("holds E4 with a vibrato of about half a semitone", () => {
    const semitones = Array.from({ length: 25 }, (_, i) => 12 * Math.log2(pitchHzAt(1.8 + i / 100) / 329.63));
    expect(Math.max(...semitones)).toBeCloseTo(0.5, 0);
    expect(Math.min(...semitones)).toBeCloseTo(-0.5, 0);
  });

  test("has a consonant whose energy lies above 4 kHz", () => {
    const hiss = part(2.55, 2.65);
    expect(correlation(hiss, 1) / correlation(hiss, 0)).toBeLessThan(Math.cos((2 * Math.PI * 4000) / RATE_HZ));
  });

  test("falls silent in its pause", () => {
    expect(10 * Math.log10(correlation(part(2.3, 2.5), 0))).toBeLessThan(-90);
  });
});
