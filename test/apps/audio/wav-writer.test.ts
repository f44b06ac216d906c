import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeAudio } from "../../../apps/audio/write-audio.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { chunk, formatChunk, wavFile } from "../../support/wav-bytes.js";

describe("the WAV writer", () => {
  test.each([
    ["rounds to the nearest step", [0.4, 0.6, -0.4, -0.6, 16384], [0, 1, 0, -1, 16384]],
    ["clips, and does not wrap around", [32768, 1e9, -32769, -Infinity], [32767, 32767, -32768, -32768]],
    ["writes a whole file for no samples", [], []],
  ])("%s", async (_name, steps, expected) => {
    const path = join(temporaryFolder(), "out.wav");
    await writeAudio(path, Float32Array.from(steps.map((step) => step / 32768)), 22050);
    const data = chunk("data", Buffer.from(Int16Array.from(expected).buffer));
    expect(readFileSync(path)).toEqual(wavFile(formatChunk({ sampleRate: 22050 }), data));
  });
});
