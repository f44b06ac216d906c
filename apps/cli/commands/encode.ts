import type { Command } from "commander";
import { DEFAULT_BITRATE_KBPS } from "../../../src/limits.js";
import {
  BITRATE_RANGE,
  outputPathParser,
  parseBitrateKbps,
  parsePath,
  parseWeightLimit,
  replaceExtension,
} from "../arguments.js";
import type { EncodeOptions } from "../encode.js";
import { examples } from "../examples.js";
import { report, reportWarning } from "../terminal.js";

export function defineEncode(program: Command): void {
  program
    .command("encode")
    .description("compress a WAV or FLAC recording of one singer")
    .argument("<in>", "the recording; several channels are mixed to one", parsePath)
    .argument("[out]", "the .mlm file (default: beside the input)", outputPathParser(".mlm"))
    .option("-b, --bitrate <kbps>", `average kb/s, ${BITRATE_RANGE}`, parseBitrateKbps, DEFAULT_BITRATE_KBPS)
    .option(
      "-w, --weights <n>",
      "at most N shape weights a frame, and no waveform; 0 sends the state path alone",
      parseWeightLimit,
    )
    .option("-f, --force", "replace the output if it exists")
    .addHelpText("after", examples("encode take.wav", "encode take.flac small.mlm --bitrate 1.5"))
    .action(async (input: string, output: string | undefined, options: EncodeOptions) => {
      const { encodeFile } = await import("../encode.js");
      const { warnings, notices } = await encodeFile(input, output ?? replaceExtension(input, ".mlm"), options);
      for (const message of notices) report(`melisma: ${input}: ${message}`);
      for (const message of warnings) reportWarning(input, message);
    });
}
