import { withOutputFile } from "../files/output-file.js";
import { WavWriter } from "./wav-writer.js";

/** Writes mono samples as a 16-bit WAV file, replacing any file of that name. */
export function writeAudio(path: string, samples: Float32Array, sampleRate: number): Promise<void> {
  return withOutputFile(path, { force: true }, async (sink) => {
    const writer = await WavWriter.start(sink);
    await writer.write(samples);
    await writer.end(sampleRate);
  });
}
