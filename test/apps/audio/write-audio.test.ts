import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { type AudioOutputOptions, withAudioOutput } from "../../../apps/audio/write-audio.js";
import type { AudioFormat } from "../../../apps/audio/writers/container.js";
import { WavWriter } from "../../../apps/audio/writers/wav-writer.js";
import { parseAudio } from "../../support/parse-audio.js";
import { describeWithProgram } from "../../support/programs.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { chunk, formatChunk, wavFile } from "../../support/wav-bytes.js";

const FLAC_16: AudioFormat = { container: "flac", bits: 16 };
const FLAC_24: AudioFormat = { container: "flac", bits: 24 };
const WAV_16: AudioFormat = { container: "wav", bits: 16 };
const FORMATS: AudioFormat[] = [
  WAV_16,
  { container: "wav", bits: 24 },
  { container: "wav", bits: "float" },
  FLAC_16,
  FLAC_24,
];

const signal = (length: number, at: (n: number) => number): Float32Array =>
  Float32Array.from({ length }, (_, n) => at(n));
/** A chirp this fast is as good as white noise. */
const hiss = (n: number): number => Math.sin(n * n);
const tone = (n: number): number => 0.5 * Math.sin(n / 20) + 0.2 * Math.sin(n / 3) + 0.001 * hiss(n);
/** On the steps of 16 bits, which every format holds exactly. */
const STEPPED = signal(9001, (n) => Math.round(tone(n) * 32768) / 32768 + 0);

async function write(
  samples: Float32Array,
  options: Partial<AudioOutputOptions> = {},
  path = join(temporaryFolder(), "out"),
): Promise<string> {
  await withAudioOutput(path, { sampleRate: 48000, ...options }, async (writer) => {
    for (let at = 0; at < samples.length; at += 3001) await writer.write(samples.subarray(at, at + 3001));
  });
  return path;
}

async function writeToPipe(samples: Float32Array, options: Partial<AudioOutputOptions>): Promise<Buffer> {
  const path = join(temporaryFolder(), "pipe");
  execFileSync("mkfifo", [path]);
  return (await Promise.all([readFile(path), write(samples, options, path)]))[0];
}

const readBack = async (path: string): Promise<number[]> => (await parseAudio(readFileSync(path))).channels[0];
const run = (program: string, args: string[], input?: Buffer): Buffer =>
  execFileSync(program, args, { input, stdio: "pipe", maxBuffer: 1 << 26 });
const floats = (bytes: Buffer): Float32Array => new Float32Array(Uint8Array.from(bytes).buffer);

describe("withAudioOutput", () => {
  test.each([
    ["rounds to the nearest step", [0.4, 0.6, -0.4, -0.6, 16384], [0, 1, 0, -1, 16384]],
    ["does not wrap around at full scale", [32768, -32768], [32767, -32768]],
    ["turns a peak down with its surroundings", [0, 20, -65536, 2000], [0, 10, -32768, 1000]],
    ["writes a whole file for no samples", [], []],
  ])("%s, in a plain WAV file", async (_name, steps, expected) => {
    const path = await write(Float32Array.from(steps, (step) => step / 32768));
    const data = chunk("data", Buffer.from(Int16Array.from(expected).buffer));
    expect(readFileSync(path)).toEqual(wavFile(formatChunk({ sampleRate: 48000 }), data));
  });

  test.each(FORMATS)("keeps every sample in %j, in a file and through a pipe", async (format) => {
    const file = readFileSync(await write(STEPPED, { format }));
    const stated = await writeToPipe(STEPPED, { format, sampleCount: STEPPED.length });
    if (format.container === "wav") expect(stated.equals(file)).toBe(true);
    for (const bytes of [file, stated, await writeToPipe(STEPPED, { format })]) {
      expect(Float32Array.from((await parseAudio(bytes)).channels[0])).toEqual(STEPPED);
    }
  });

  test("leaves float samples beyond full scale", async () => {
    expect(
      await readBack(await write(Float32Array.of(2, -1.5), { format: { container: "wav", bits: "float" } })),
    ).toEqual([2, -1.5]);
  });

  test("keeps a take that is 40 dB too quiet 45 dB above its rounding, and silence at zero", async () => {
    const quiet = signal(9000, (n) => (n < 4500 ? 0.01 * tone(n) : 0));
    const heard = await readBack(await write(quiet));
    const energy = (values: number[]): number => values.reduce((sum, value) => sum + value * value, 0);
    expect(energy([...quiet]) / energy(heard.map((value, n) => value - quiet[n]))).toBeGreaterThan(10 ** 4.5);
    expect(energy(heard.slice(4500))).toBe(0);
  });

  test("fails if a pipe's header promised another length", async () => {
    await expect(write(STEPPED, { sampleCount: 5 }, "/dev/null")).rejects.toThrow("a header for 5");
  });

  test("turns to RF64 just where the RIFF size runs out", () => {
    const header = (sampleCount: number): Buffer =>
      Buffer.from(new WavWriter(16, { sampleRate: 8000 }).header(sampleCount));
    const most = (2 ** 32 - 2 - 36) / 2;
    expect([header(most).toString("latin1", 0, 4), header(most).readUInt32LE(4)]).toEqual(["RIFF", 2 ** 32 - 2]);
    const long = header(most + 1);
    expect(long.toString("latin1", 0, 16)).toBe("RF64\xff\xff\xff\xffWAVEds64");
    const sizes = [20, 28, 36].map((at) => Number(long.readBigUInt64LE(at)));
    expect(sizes).toEqual([long.length - 8 + 2 * (most + 1), 2 * (most + 1), most + 1]);
  });
});

describeWithProgram("flac", "FLAC output, to the reference decoder", () => {
  async function expectValid(samples: Float32Array, format: AudioFormat, sampleRate = 48000): Promise<void> {
    const path = await write(samples, { format, sampleRate });
    // This compares the MD5 too, and warns if there is none. It also warns of a length of 0, which means "not known".
    run("flac", ["--test", ...(samples.length > 0 ? ["--warnings-as-errors"] : []), path]);
    const wav = await write(samples, { format: { container: "wav", bits: format.bits }, sampleRate });
    expect(await parseAudio(readFileSync(path))).toEqual(await parseAudio(readFileSync(wav)));
  }

  test.each([0, 1, 2, 13, 100, 4096, 4097])("%i samples", (length) => expectValid(signal(length, tone), FLAC_16));
  test.each([1000, 11025, 44100, 65537, 352800, 768000])("%i Hz", (rate) => expectValid(STEPPED, FLAC_24, rate));
  test.each<[string, (n: number) => number]>([
    ["noise at full scale", hiss],
    ["a square wave at full scale", (n) => (n & 64 ? 1 : -1)],
    ["a pure tone with clicks", (n) => (n % 4096 === 20 ? -1 : Math.sin(n / 300))],
    ["faint clicks", (n) => (n % 1000 === 0 ? 1e-4 : 0)],
  ])("%s", async (_name, at) => {
    for (const format of [FLAC_16, FLAC_24]) await expectValid(signal(9000, at), format);
  });

  test("numbers frames in one, two and three bytes, and spends next to nothing on silence", async () => {
    const path = await write(new Float32Array(2100 * 4096), { format: FLAC_16 });
    run("flac", ["--test", "--warnings-as-errors", path]);
    expect(statSync(path).size).toBeLessThan(2100 * 14);
  });

  test("compresses as well as flac's default", async () => {
    const samples = signal(50000, tone);
    const reference = run("flac", ["--no-padding", "--no-seektable", "--stdout", await write(samples)]);
    expect(statSync(await write(samples, { format: FLAC_16 })).size).toBeLessThan(1.02 * reference.length);
  });

  test("escapes a key that a Vorbis comment cannot hold", async () => {
    const path = await write(STEPPED, { format: FLAC_16, tags: { "é=x": "a=b", track: "3" } });
    expect(run("metaflac", ["--export-tags-to=-", path]).toString()).toBe("%C3%A9%3DX=a=b\nTRACKNUMBER=3\n");
  });
});

describeWithProgram("sox", "audio output, to SoX", () => {
  test.each(FORMATS)("%j with tags, through a pipe", async (format) => {
    const bytes = await writeToPipe(STEPPED, { format, tags: { title: "é", x: "y" } });
    expect(floats(run("sox", ["-t", format.container, "-", "-t", "f32", "-"], bytes))).toEqual(STEPPED);
  });
});

describeWithProgram("ffmpeg", "audio output, to FFmpeg", () => {
  test.each(FORMATS)("%j through a pipe", async (format) => {
    const bytes = await writeToPipe(STEPPED, { format });
    expect(floats(run("ffmpeg", ["-i", "-", "-f", "f32le", "-"], bytes))).toEqual(STEPPED);
  });

  const usual = { title: "夜の歌 🎵", artist: "Zoë", date: "2021-03-04", comment: "one\ntwo" };
  // FFmpeg reads a WAV file's ID3 chunk only where there is no INFO chunk.
  test.each([
    [WAV_16, usual],
    [WAV_16, { "voice type": "alto", 声: "é".repeat(200) }],
    [FLAC_16, { ...usual, "voice type": "alto" }],
  ])("tags in %j (%#)", async (format, tags) => {
    const probed = run("ffprobe", ["-of", "json", "-show_format", await write(STEPPED, { format, tags })]);
    const entries = Object.entries(JSON.parse(probed.toString()).format.tags);
    expect(Object.fromEntries(entries.map(([key, value]) => [key.toLowerCase(), value]))).toEqual(tags);
  });
});
