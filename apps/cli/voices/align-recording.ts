import { setImmediate } from "node:timers/promises";
import { type Alignment, alignLyrics, checkDuration } from "../../../studio/voices/align/align-lyrics.js";
import { SpectrogramMeter } from "../../../studio/voices/align/mel-spectrogram.js";
import { builtInPhoneModel } from "../../../studio/voices/align/phone-model.js";
import { type InputOptions, openRecording } from "../../audio/recording.js";
import { withInputFile } from "../../files/input-file.js";
import { readLyricsArgument } from "../lyrics-argument.js";

/** For a recording that has been read once already, so its oddities are not told again. */
export async function alignRecording(path: string, lyricsPath: string, options: InputOptions): Promise<Alignment> {
  const { lyrics } = await readLyricsArgument(lyricsPath);
  const meter = await withInputFile(path, async (reader) => {
    const { sampleRate, blocks } = await openRecording(reader, { ...options, tags: false }, { warn: () => {} });
    const meter = new SpectrogramMeter(sampleRate);
    for await (const samples of blocks) {
      meter.push(samples);
      checkDuration(meter.seconds);
    }
    return meter;
  });
  const recording = { spectrogram: meter.end(), seconds: meter.seconds };
  return alignLyrics(recording, lyrics, await builtInPhoneModel(), () => setImmediate());
}
