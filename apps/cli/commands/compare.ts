import type { Command } from "commander";
import { DEFAULT_RATES_KBPS, MAX_EXCERPT_SECONDS, MAX_RATE_COUNT } from "../../compare/limits.js";
import {
  BITRATE_RANGE,
  collectBitratesKbps,
  outputPathParser,
  parseDurationSeconds,
  parsePath,
  parseTimeSeconds,
  replaceExtension,
} from "../arguments.js";
import { addAudioInputOptions, RECORDING_HELP } from "../audio-input-options.js";
import type { CompareOptions } from "../compare.js";
import { examples } from "../examples.js";

export function defineCompare(program: Command): void {
  const compare = program
    .command("compare")
    .description("write a web page to hear and see a recording at several bitrates")
    .argument("<in>", RECORDING_HELP, parsePath)
    .argument("[out]", "the HTML file (default: beside the input)", outputPathParser(".html"))
    .option(
      "-b, --bitrate <kbps...>",
      `up to ${MAX_RATE_COUNT} rates, each ${BITRATE_RANGE}`,
      collectBitratesKbps,
      DEFAULT_RATES_KBPS,
    )
    .option("-s, --start <seconds>", "where in the recording to begin", parseTimeSeconds, 0)
    .option(
      "-d, --duration <seconds>",
      `how much to take (default and most: ${MAX_EXCERPT_SECONDS})`,
      parseDurationSeconds,
    )
    .option("-f, --force", "replace the output if it exists")
    .addHelpText(
      "after",
      examples("compare take.wav", "compare song.flac chorus.html --start 62 --duration 10 --bitrate 1 2 6"),
    )
    .action(async (input: string, output: string | undefined, options: CompareOptions) => {
      const { compareFile } = await import("../compare.js");
      await compareFile(input, output ?? replaceExtension(input, ".html"), options);
    });
  addAudioInputOptions(compare);
}
