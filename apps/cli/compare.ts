import { basename } from "node:path";
import { openAudio } from "../audio/open-audio.js";
import { compareRates } from "../compare/comparison.js";
import { readExcerpt } from "../compare/excerpt.js";
import { renderPage } from "../compare/page.js";
import { withInputFile } from "../files/input-file.js";
import { withOutputFile } from "../files/output-file.js";
import { checkSampleRate } from "./encode.js";
import { escapeControls, reportWarning } from "./terminal.js";

export interface CompareOptions {
  /** In kb/s. */
  bitrate: readonly number[];
  /** Both in seconds. */
  start: number;
  duration?: number;
  force?: boolean;
}

export async function compareFile(inputPath: string, outputPath: string, options: CompareOptions): Promise<void> {
  // Held back until the end, so that a failure is the only line printed.
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  await withInputFile(inputPath, async (reader) => {
    const source = await openAudio(reader, warn);
    checkSampleRate(source.sampleRate);
    await withOutputFile(outputPath, { force: options.force, inputPath }, async (sink) => {
      const range = { startSeconds: options.start, durationSeconds: options.duration };
      const comparison = await compareRates(await readExcerpt(source, range, warn), options.bitrate);
      // Without its folders: a page is made to be passed on.
      await sink.write(Buffer.from(renderPage(escapeControls(basename(inputPath)), comparison)));
    });
  });
  for (const message of warnings) reportWarning(inputPath, message);
}
