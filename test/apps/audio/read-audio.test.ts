import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readAudio } from "../../../apps/audio/read-audio.js";
import { unpack } from "../../support/ffmpeg.js";
import { parseAudio } from "../../support/parse-audio.js";
import { describeWithProgram } from "../../support/programs.js";
import { describeWithShared, sharedPath } from "../../support/shared.js";
import { snrDb } from "../../support/signals.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { chunk, formatChunk, wavFile } from "../../support/wav-bytes.js";

describe("readAudio", () => {
  const stereo = wavFile(formatChunk({ channelCount: 2 }), chunk("data", Buffer.from("0040002000c00040", "hex")));

  test.each(["take.wav", "misnamed.flac"])("gives the mean of the channels of %s", async (name) => {
    const path = join(temporaryFolder(), name);
    writeFileSync(path, stereo);
    expect(await readAudio(path)).toEqual({ samples: Float32Array.of(0.375, 0), sampleRate: 8000 });
  });

  test("names the file in an error", async () => {
    const path = join(temporaryFolder(), "missing.wav");
    await expect(readAudio(path)).rejects.toMatchObject({ code: "io", message: expect.stringContaining(path) });
  });
});

describeWithShared("readAudio on files as programs save them", () => {
  const rows = readFileSync(sharedPath("audio-formats", "manifest.tsv"), "utf8").trim().split("\n").slice(1);
  const files = rows.map((row) => row.split("\t")).map(([name, , , rate, length]) => ({ name, rate, length }));
  /** The manifest has what FFmpeg decodes, which for these is not what their headers state. */
  const statedLengths: Record<string, number> = {
    "ima-adpcm-8k-reaper.wav": 60921,
    "m4a-aac-48k-apple.m4a": 110592,
    "ogg-vorbis-44k.ogg": 22050,
  };

  test.each(files)("$name has its rate and length", async ({ name, rate, length }) => {
    const warnings: string[] = [];
    const { samples, sampleRate } = await readAudio(sharedPath("audio-formats", name), (w) => warnings.push(w));
    expect([sampleRate, samples.length, warnings]).toEqual([Number(rate), statedLengths[name] ?? Number(length), []]);
  });

  describeWithProgram("ffmpeg", "against FFmpeg", () => {
    test.each(files.filter(({ name }) => /aif|adpcm|m4a|mp3|ogg|opus/.test(name)))("$name", async ({ name }) => {
      const file = readFileSync(sharedPath("audio-formats", name));
      const { channels } = await parseAudio(file);
      // FFmpeg's own Opus decoder resamples speech with another delay than the reference's.
      const theirs = unpack(file, channels.length, name.endsWith("opus") ? ["-c:a", "libopus"] : []);
      for (const [i, ours] of channels.entries()) {
        const length = Math.min(ours.length, theirs[i].length);
        expect(snrDb(theirs[i].slice(0, length), Float32Array.from(ours.slice(0, length)))).toBeGreaterThan(50);
      }
    });
  });
});
