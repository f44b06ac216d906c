import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readAudio } from "../../../apps/audio/read-audio.js";
import { describeWithShared, sharedPath } from "../../support/shared.js";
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
  const isRead = (name: string): boolean => /\.(wav|flac)$/.test(name) && !/adpcm|mp3/.test(name);

  test.each(files.filter(({ name }) => isRead(name)))("$name has its rate and length", async (file) => {
    const warnings: string[] = [];
    const { samples, sampleRate } = await readAudio(sharedPath("audio-formats", file.name), (w) => warnings.push(w));
    expect([sampleRate, samples.length, warnings]).toEqual([Number(file.rate), Number(file.length), []]);
  });

  test.each(files.filter(({ name }) => !isRead(name)))("$name is refused by the name of its format", async (file) => {
    await expect(readAudio(sharedPath("audio-formats", file.name))).rejects.toThrow(
      /is .*(AIFF|ADPCM|M4A|MP3|Ogg).*; convert it/,
    );
  });
});
