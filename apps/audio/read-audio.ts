import { withInputFile } from "../files/input-file.js";
import type { Warn } from "./audio-source.js";
import { mixToMono } from "./mix-to-mono.js";
import { openAudio } from "./open-audio.js";

/** A whole WAV or FLAC file, mixed to mono. */
export function readAudio(
  path: string,
  warn: Warn = (message) => console.warn(`${path}: ${message}`),
): Promise<{ samples: Float32Array; sampleRate: number }> {
  return withInputFile(path, async (reader) => {
    const { sampleRate, blocks } = await openAudio(reader, warn);
    const pieces: Float32Array[] = [];
    for await (const channels of blocks) pieces.push(mixToMono(channels));

    const samples = new Float32Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
    let offset = 0;
    for (const piece of pieces) {
      samples.set(piece, offset);
      offset += piece.length;
    }
    return { samples, sampleRate };
  });
}
