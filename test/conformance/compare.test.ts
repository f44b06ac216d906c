import { describe, expect, test } from "vitest";
import { compareAudio } from "../../conformance/runner/compare-audio.js";
import { compareFrames } from "../../conformance/runner/compare-frames.js";
import type { ParsedStream } from "../../conformance/runner/parsed-stream.js";

/** Two unvoiced frames of 20 ms, after a gap of 20 ms. */
const STREAM: ParsedStream = {
  sampleRate: 48000,
  sampleCount: 2880,
  tags: { title: "Aria" },
  packets: [
    {
      startTicks: 15360,
      endTicks: 46080,
      isKey: false,
      previousPeriod: -1,
      weightLimit: 127,
      frames: [
        { state: 0, period: -1, gain: 300, span: 3, step: 0, weights: [] },
        { state: 1, period: -1, gain: 310, span: 3, step: 8, weights: [2, 0, -1] },
      ],
      blocks: [{ frameCount: 2, resolutions: [3, 0], weights: [1] }],
    },
  ],
};

describe("frames", () => {
  const compareText = (text: string) => compareFrames(STREAM, Buffer.from(text));
  const compareEdited = (from: string, to: string) => compareText(JSON.stringify(STREAM).replace(from, to));

  test("may have numbers in quotes, fields left out, and zeros after the weights", () => {
    const loose = JSON.stringify(STREAM, (_, value) => {
      if (value === false || value?.length === 0) return undefined;
      return typeof value === "number" ? String(value) : value;
    });
    expect(compareText(loose.replace('"state":"0",', "").replace('"0","-1"]', '"0","-1",0,"0"]'))).toBeUndefined();
  });

  test.each([
    ['"gain":310', '"gain":311', "packet 0, frame 1, gain: expected 310, got 311", "4.6"],
    ["[2,0,-1]", "[2,0,-1,0,4]", "packet 0, frame 1, weights[4]: expected 0, got 4", "4.7"],
    ["[2,0,-1]", "[2]", "packet 0, frame 1, weights[2]: expected -1, got nothing", "4.7"],
    ["[3,0]", "[3]", "packet 0, block 0, resolutions: expected a list of 2, got a list of 1", "4.9"],
    ['"state":0', '"state":""', 'packet 0, frame 0, state: expected 0, got ""', "4.5"],
    ['"state":0', '"state":false', "packet 0, frame 0, state: expected 0, got false", "4.5"],
    ['"isKey":false', '"isKey":0', "packet 0, isKey: expected false, got 0", "4.4"],
    ["sampleRate", "sample_rate", "sampleRate: expected 48000, got nothing", "2.3"],
    ['"Aria"', '"Aria","__proto__":"x"', 'tags["__proto__"]: expected nothing, got "x"', "2.4"],
    ['"packets":[', '"packets":[null,', "packet 0, packets: expected an object, got null", "2.5"],
    ["]}]}]}", "]}]},{}]}", "packets: expected a list of 1, got a list of 2", "2.5"],
  ])("differ with %s as %s", (from, to, message, section) => {
    expect(compareEdited(from, to)).toMatchObject({ message, section });
  });

  test.each(["", "null", "[]", "{", "{}{}"])("are not %j", (text) => {
    expect(compareText(text)?.message).toMatch(/nothing|JSON/);
  });
});

describe("audio", () => {
  /** A loud run, a silent one, and a short silent one. */
  const samples = Float32Array.from({ length: 2880 }, (_, n) => (n < 1024 ? 0.5 : 0));
  const compareWith = (change: (sample: number, n: number) => number, firstSample = 0) => {
    const expected = { samples: samples.subarray(firstSample), firstSample, sampleCount: samples.length };
    return compareAudio(expected, new Uint8Array(samples.map(change).buffer), STREAM);
  };
  const [LOUD_LIMIT, QUIET_LIMIT] = [0.5 * (10 ** -2.5 + 1e-5), 0.5e-5];

  test("has its margin measured from the worst run", () => {
    expect(compareWith((x) => x)).toEqual({});
    expect(compareWith((x) => x + (x ? LOUD_LIMIT / 10 : QUIET_LIMIT / 2))).toEqual({ marginDb: 6 });
  });

  test.each([
    { run: 0, limit: LOUD_LIMIT },
    { run: 2, limit: QUIET_LIMIT },
  ])("passes just within the tolerance of run $run, and fails just beyond", ({ run, limit }) => {
    const offBy = (error: number) => compareWith((x, n) => (n >> 10 === run ? x + error : x)).failure;
    expect(offBy(0.99 * limit)).toBeUndefined();
    expect(offBy(1.01 * limit)?.place?.run).toBe(run);
  });

  test("fails with the place and the size of the error", () => {
    expect(compareWith((x, n) => (n === 1920 ? 0.016 : x)).failure?.message).toBe(
      "run 1, sample 1920 (0.0400 s, packet 0, frame 1): expected 0.00000, got 0.0160000; " +
        "the run's error is -66.0 dBFS, 40.0 dB over the tolerance",
    );
  });

  test("points to the section that makes the sound there", () => {
    const sectionAt = (sample: number) => compareWith((x, n) => (n === sample ? 1 : x)).failure?.section;
    expect([959, 960].map(sectionAt)).toEqual(["5.6", "7.4"]);
  });

  test("must be finite even where it is not compared", () => {
    expect(compareWith((x, n) => (n === 5 ? 9 : x), 1000)).toEqual({});
    expect(compareWith((x, n) => (n === 5 ? Number.NaN : x), 1000).failure?.message).toBe(
      "sample 5 (0.0001 s, in a gap): expected a finite number, got NaN",
    );
  });

  test("must have whole samples", () => {
    const { failure } = compareAudio({ samples, firstSample: 0, sampleCount: 2880 }, new Uint8Array(4 * 2880 + 1));
    expect(failure?.message).toBe("length: expected 2880 samples, got 11521 bytes");
  });
});
