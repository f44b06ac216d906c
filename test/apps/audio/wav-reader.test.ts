import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MelismaError } from "../../../src/error.js";
import { parseAudio } from "../../support/parse-audio.js";
import { describeWithProgram } from "../../support/programs.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { chunk, formatChunk, wavFile } from "../../support/wav-bytes.js";

const PCM = Buffer.from(Int16Array.of(16384, -32768, 8192, 0).buffer);
const CLEAN = { sampleRate: 8000, channels: [[0.5, -1, 0.25, 0]], warnings: [] };
const PLAIN = wavFile(formatChunk(), chunk("data", PCM));
const ODD_CHUNK = chunk("bext", Buffer.from("odd"));

describe("the WAV reader", () => {
  test.each([
    [1, 8, "00c0"],
    [1, 12, "00800040"],
    [1, 16, "00800040"],
    [1, 24, "000080000040"],
    [1, 32, "0000008000000040"],
    [3, 32, "000080bf0000003f"],
    [3, 64, "000000000000f0bf000000000000e03f"],
  ])("reads format %i at %i bits, channel by channel", async (tag, bits, hex) => {
    const file = wavFile(formatChunk({ tag, bits, channelCount: 2 }), chunk("data", Buffer.from(hex, "hex")));
    expect((await parseAudio(file)).channels).toEqual([[-1], [0.5]]);
  });

  test("passes over stray chunks before and after the audio", async () => {
    const file = wavFile(ODD_CHUNK, formatChunk(), chunk("PAD ", Buffer.alloc(70000)), chunk("data", PCM), ODD_CHUNK);
    expect(await parseAudio(file)).toEqual(CLEAN);
  });

  test("copes with an odd chunk that lacks its pad byte", async () => {
    expect(await parseAudio(wavFile(formatChunk(), ODD_CHUNK.subarray(0, -1), chunk("data", PCM)))).toEqual(CLEAN);
  });

  test("reads the same when the bytes come one at a time", async () => {
    expect(await parseAudio(PLAIN, 1)).toEqual(CLEAN);
  });

  test("takes the length of an RF64 file from its ds64 chunk", async () => {
    const sizes = Buffer.alloc(28);
    sizes.writeUInt32LE(PCM.length, 8);
    const file = wavFile(chunk("ds64", sizes), formatChunk(), chunk("data", PCM, 0xffffffff), ODD_CHUNK);
    file.write("RF64");
    expect(await parseAudio(file)).toEqual(CLEAN);
  });

  test.each([0, 0xffffffff, 0x7ffff000])("reads to the end, and warns, when the size is given as %i", async (size) => {
    const audio = await parseAudio(wavFile(formatChunk(), chunk("data", PCM, size)));
    expect(audio).toEqual({ ...CLEAN, warnings: [expect.stringContaining("no length")] });
  });

  test.each([0, 0xffffffff])("reads a pipe to its end, quietly, when the size is given as %i", async (size) => {
    expect(await parseAudio(wavFile(formatChunk(), chunk("data", PCM, size)), 3)).toEqual(CLEAN);
  });

  test("warns of audio past the size in the header even if it starts with letters", async () => {
    const audio = await parseAudio(wavFile(formatChunk(), chunk("data", Buffer.from("..abcdefghij"), 2)));
    expect(audio.warnings).toEqual([expect.stringContaining("10 bytes")]);
  });

  test.each([
    [{ channelCount: 257 }, /257 channels/],
    [{ sampleRate: 768001 }, /768001 Hz/],
  ])("refuses %o from the header", async (fields, message) => {
    const outcome = parseAudio(wavFile(formatChunk(fields)));
    await expect(outcome).rejects.toMatchObject({ code: "limit-exceeded", message: expect.stringMatching(message) });
  });

  test("refuses a header of endless chunks", async () => {
    await expect(parseAudio(wavFile(Buffer.alloc(600_000)))).rejects.toMatchObject({ code: "limit-exceeded" });
  });

  test("does not take the chunk after empty audio for samples", async () => {
    const file = wavFile(formatChunk(), chunk("data", Buffer.alloc(0)), ODD_CHUNK);
    expect(await parseAudio(file)).toEqual({ ...CLEAN, channels: [[]] });
  });

  test("warns when audio goes on past the size in the header", async () => {
    const audio = await parseAudio(wavFile(formatChunk(), chunk("data", PCM, 2)));
    expect(audio.warnings).toEqual([expect.stringContaining("6 bytes")]);
  });

  test("refuses a file cut off anywhere", async () => {
    for (let length = 12; length < PLAIN.length; length++) {
      await expect(parseAudio(PLAIN.subarray(0, length))).rejects.toMatchObject({ code: "truncated" });
    }
  });

  test("names a compressed format that it does not read", async () => {
    const file = wavFile(formatChunk({ tag: 49, bits: 0 }), chunk("data", PCM));
    await expect(parseAudio(file)).rejects.toThrow("GSM");
  });

  test("meets any damage to the header with audio or a MelismaError", async () => {
    const edits = fc.array(fc.tuple(fc.nat(PLAIN.length - 1), fc.nat(255)), { minLength: 1, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        const file = Buffer.from(PLAIN);
        for (const [index, byte] of changes) file[index] = byte;
        await parseAudio(file).then(
          (audio) => expect(audio.channels[0].length).toBeLessThan(file.length),
          (error) => expect(error).toBeInstanceOf(MelismaError),
        );
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describeWithProgram("sox", "the WAV reader against SoX", () => {
  test.each(["-b 24", "-b 32", "-b 32 -e float", "-b 16 -B", "-e a-law", "-e mu-law", "-e ima-adpcm", "-e ms-adpcm"])(
    "%s",
    async (options) => {
      const path = join(temporaryFolder(), "noise.wav");
      const count = options.includes("adpcm") ? 2 : 3;
      execFileSync("sox", [
        ...`-V1 -R -r 11025 -c ${count} -n`.split(" "),
        ...options.split(" "),
        path,
        "synth",
        "1",
        "noise",
      ]);
      const expected = execFileSync("sox", ["-V1", path, "-t", "f64", "-L", "-"]);
      const { channels } = await parseAudio(readFileSync(path));
      const fromSox = channels.map((_, channel) =>
        Array.from({ length: 11025 }, (_, n) => Math.fround(expected.readDoubleLE(8 * (count * n + channel)))),
      );
      expect(channels).toHaveLength(count);
      expect(channels).toEqual(fromSox);
    },
  );
});
