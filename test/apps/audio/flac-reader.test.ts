import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { MelismaError } from "../../../src/error.js";
import { parseAudio } from "../../support/parse-audio.js";
import { describeWithProgram } from "../../support/programs.js";
import { describeWithShared, sharedPath } from "../../support/shared.js";
import { temporaryFolder } from "../../support/temporary-folder.js";

type Signal = (n: number, channel: number, random: Random) => number;

interface Recipe {
  signal?: Signal;
  bits?: number;
  channelCount?: number;
  sampleRate?: number;
  length?: number;
  flags?: string;
}

/** Past "fLaC" and STREAMINFO, the only metadata that a file must have. */
const STREAM_INFO_END = 42;
const tone: Signal = (n, channel, random) => 0.8 * Math.sin(n / (7 + channel)) + random.uniform(-0.01, 0.01);
const noise: Signal = (_n, _channel, random) => random.uniform(-1, 1);
/** A pair whose channels have these shares of a second sound, which decides the cheapest stereo mode. */
const pair = (left: number, right: number): Signal => {
  return (n, channel) => 0.5 * Math.sin(n * n) + 0.1 * (channel === 0 ? left : right) * Math.sin(1.7 * n * n + 1);
};

/** Has the reference encoder pack known samples. */
function makeFlac(recipe: Recipe = {}): { file: Buffer; channels: number[][] } {
  const { signal = tone, bits = 16, channelCount = 1, sampleRate = 44100, length = 5000, flags = "-5" } = recipe;
  const random = new Random(1);
  const fullScale = 2 ** (bits - 1);
  const raw = Buffer.alloc((length * channelCount * bits) / 8);
  const channels = Array.from({ length: channelCount }, (_, channel) =>
    Array.from({ length }, (_, n) => {
      const value = Math.floor(signal(n, channel, random) * fullScale) | 0;
      raw.writeIntLE(value, ((n * channelCount + channel) * bits) / 8, bits / 8);
      return Math.fround(value / fullScale);
    }),
  );
  const folder = temporaryFolder();
  writeFileSync(join(folder, "in.raw"), raw);
  const format = `--endian=little --sign=signed --channels=${channelCount} --bps=${bits} --sample-rate=${sampleRate}`;
  execFileSync("flac", `-s --lax --no-padding --no-seektable ${format} ${flags} in.raw`.split(" "), { cwd: folder });
  return { file: readFileSync(join(folder, "in.flac")), channels };
}

function withoutLength(file: Buffer): Buffer {
  return Buffer.from(file).fill(0, 22, 26);
}

describeWithProgram("flac", "the FLAC reader against the reference encoder", () => {
  test.each<[string, Recipe]>([
    ["8 bits", { bits: 8 }],
    ["24 bits at 96 kHz", { bits: 24, sampleRate: 96000 }],
    ["32-bit stereo", { bits: 32, channelCount: 2, signal: pair(1, -1) }],
    ["left and side", { channelCount: 2, signal: pair(0, 1) }],
    ["side and right", { channelCount: 2, signal: pair(1, 0) }],
    ["mid and side", { channelCount: 2, signal: pair(1, -1) }],
    ["fixed predictors", { flags: "-0" }],
    ["a predictor of order 32", { flags: "-l 32 -r 8" }],
    ["silence", { signal: () => 0 }],
    ["wasted bits", { bits: 24, signal: (n) => Math.round(100 * Math.sin(n / 9)) / 128 }],
    ["no samples", { length: 0 }],
    ["one sample", { length: 1 }],
    ["a last frame of one sample", { length: 4097 }],
    ["hundreds of tiny frames", { flags: "-b 16" }],
    ["a frame of 300 kB", { signal: noise, bits: 24, channelCount: 8, length: 12500, flags: "-b 12500" }],
    ["a rate in hertz", { sampleRate: 11025 }],
    ["a rate in kilohertz", { sampleRate: 12000 }],
    ["a rate in tens of hertz", { sampleRate: 176410 }],
    ["a rate that only the header can state", { sampleRate: 705601 }],
  ])("reads %s exactly", async (_name, recipe) => {
    const { file, channels } = makeFlac(recipe);
    expect(await parseAudio(file, 1000)).toEqual({ sampleRate: recipe.sampleRate ?? 44100, channels, warnings: [] });
  });

  test("reads a file with ID3 tags at both ends", async () => {
    const { file, channels } = makeFlac();
    const tagged = [Buffer.from("ID3\x04\0\0\0\0\x01\0"), Buffer.alloc(128), file, Buffer.from("TAG".padEnd(128))];
    expect(await parseAudio(Buffer.concat(tagged))).toMatchObject({ channels, warnings: [] });
  });

  test("reads a file that states no length", async () => {
    const { file, channels } = makeFlac();
    expect(await parseAudio(withoutLength(file))).toMatchObject({ channels, warnings: [] });
  });

  test("refuses a file that states no length when a frame has lost its sync code", async () => {
    const file = withoutLength(makeFlac().file);
    file[file.indexOf("fff8", STREAM_INFO_END, "hex")] = 0x7f;
    await expect(parseAudio(file)).rejects.toMatchObject({ code: "damaged" });
  });

  test("warns of a second stream after the first", async () => {
    const { file } = makeFlac();
    const { warnings } = await parseAudio(Buffer.concat([file, file]));
    expect(warnings).toEqual([expect.stringContaining(`${file.length} bytes`)]);
  });

  test("refuses a file cut off anywhere", async () => {
    const { file } = makeFlac({ length: 200, flags: "-b 64" });
    for (let length = 4; length < file.length; length++) {
      await expect(parseAudio(file.subarray(0, length))).rejects.toMatchObject({ code: "truncated" });
    }
  });

  test("gives the true samples or a MelismaError after any flipped bit", async () => {
    const { file, channels } = makeFlac({ length: 600, channelCount: 2, flags: "-b 256" });
    await fc.assert(
      fc.asyncProperty(fc.nat(8 * file.length - 1), async (bit) => {
        const damaged = Buffer.from(file);
        damaged[bit >> 3] ^= 1 << (bit & 7);
        await parseAudio(damaged).then(
          (audio) => expect(audio).toMatchObject({ sampleRate: 44100, channels }),
          (error) => expect(error).toBeInstanceOf(MelismaError),
        );
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describeWithShared("the FLAC reader on the IETF's test files", () => {
  test.each(["flac-16bit-mono.flac", "flac-16bit-6ch.flac"])("%s matches the MD5 in its header", async (name) => {
    const file = readFileSync(sharedPath("audio-formats", name));
    const { channels } = await parseAudio(file);
    const pcm = new Int16Array(channels.length * channels[0].length).map(
      (_, i) => 32768 * channels[i % channels.length][Math.floor(i / channels.length)],
    );
    expect(createHash("md5").update(pcm).digest("hex")).toBe(file.toString("hex", 26, STREAM_INFO_END));
  });
});
