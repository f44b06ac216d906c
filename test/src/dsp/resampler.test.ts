import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Resampler, resample } from "../../../src/dsp/resampler.js";

// Small ratios, ratios with too many phases for a table, and the extremes.
const RATE_PAIRS_HZ = [
  [48000, 32000],
  [32000, 44100],
  [44100, 32000],
  [8000, 48000],
  [44101, 32000],
  [32000, 47999],
  [767999, 1000],
  [1000, 768000],
];
const rateHz = fc.oneof(fc.constantFrom(8000, 22050, 32000, 44100, 48000), fc.integer({ min: 4000, max: 96000 }));

function sine(frequencyHz: number, sampleRate: number, length: number): Float32Array {
  return Float32Array.from({ length }, (_, n) => Math.sin((2 * Math.PI * frequencyHz * n) / sampleRate + 1));
}

/** The largest difference, away from the ends, between a resampled sine and `gain` times the true one. */
function sineErrorDb(frequencyHz: number, fromHz: number, toHz: number, gain: number): number {
  const length = Math.ceil((300 * fromHz) / Math.min(fromHz, toHz));
  const output = resample(sine(frequencyHz, fromHz, length), fromHz, toHz);
  const expected = sine(frequencyHz, toHz, output.length);
  let error = 0;
  for (let k = Math.ceil(output.length / 4); k < output.length * 0.75; k++) {
    error = Math.max(error, Math.abs(output[k] - gain * expected[k]));
  }
  return 20 * Math.log10(error);
}

describe("Resampler", () => {
  test.each(RATE_PAIRS_HZ)("%i to %i Hz keeps level and phase up to 0.9 of the lower Nyquist", (fromHz, toHz) => {
    for (const share of [0, 0.13, 0.57, 0.9]) {
      expect(sineErrorDb((share * Math.min(fromHz, toHz)) / 2, fromHz, toHz, 1)).toBeLessThan(-77);
    }
  });

  test.each(RATE_PAIRS_HZ.filter(([fromHz, toHz]) => fromHz > toHz))(
    "%i to %i Hz takes 80 dB off what would alias",
    (fromHz, toHz) => {
      for (const share of [1, 1.003, 1.01, 1.1, 1.37]) {
        expect(sineErrorDb((share * toHz) / 2, fromHz, toHz, 0)).toBeLessThan(-80);
      }
    },
  );

  test("has not drifted after a minute at an awkward ratio", () => {
    const output = resample(sine(3000, 8001, 60 * 8001), 8001, 11025);
    const k = output.length - 200;
    expect(output[k]).toBeCloseTo(Math.sin((2 * Math.PI * 3000 * k) / 11025 + 1), 3);
  });

  test("gives ceil(n · to / from) samples", () => {
    fc.assert(
      fc.property(rateHz, rateHz, fc.nat(600), (fromHz, toHz, length) => {
        expect(resample(new Float32Array(length), fromHz, toHz).length).toBe(Math.ceil((length * toHz) / fromHz));
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  test("gives the same bits for any chunking", () => {
    const input = sine(441, 8000, 10000);
    fc.assert(
      fc.property(rateHz, rateHz, fc.array(fc.nat(input.length)), (fromHz, toHz, cuts) => {
        const resampler = new Resampler(fromHz, toHz);
        const ends = [...cuts.sort((a, b) => a - b), input.length];
        const pieces = ends.map((end, i) => resampler.push(input.subarray(ends[i - 1] ?? 0, end)));
        const streamed = Buffer.concat([...pieces, resampler.end()].map((piece) => new Uint8Array(piece.buffer)));
        expect(streamed.equals(new Uint8Array(resample(input, fromHz, toHz).buffer))).toBe(true);
      }),
      { seed: 2, numRuns: 25 },
    );
  });

  test("takes what comes before and after the input as silence", () => {
    const input = sine(1000, 48000, 300);
    const padded = new Float32Array(900);
    padded.set(input, 300);
    expect(resample(input, 48000, 32000)).toEqual(resample(padded, 48000, 32000).slice(200, 400));
  });

  test("gives its first sample after delaySamples of look-ahead", () => {
    const resampler = new Resampler(48000, 32000);
    expect(resampler.push(new Float32Array(resampler.delaySamples))).toHaveLength(0);
    expect(resampler.push(new Float32Array(1))).toHaveLength(1);
  });

  test("passes equal rates through at once", () => {
    const resampler = new Resampler(44100, 44100);
    const input = sine(22000, 44100, 100);
    expect(resampler.delaySamples).toBe(0);
    expect(resampler.push(input)).toEqual(input);
    expect(resampler.end()).toHaveLength(0);
  });

  test.each([0, -8000, 44100.5, Number.NaN])("refuses a rate of %f Hz", (badHz) => {
    expect(() => new Resampler(badHz, 48000)).toThrow(RangeError);
  });
});
