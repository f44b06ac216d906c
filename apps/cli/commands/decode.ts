import type { Command } from "commander";
import { inputName } from "../../files/input-file.js";
import {
  outputPathParser,
  parsePath,
  parseSampleRateHz,
  parseTimeSeconds,
  replaceExtension,
  SAMPLE_RATE_RANGE,
} from "../arguments.js";
import { AUDIO_OUTPUT_EXTENSIONS, bitsOption, chooseAudioFormat, formatOption } from "../audio-output-options.js";
import type { DecodeOptions } from "../decode.js";
import { examples } from "../examples.js";
import { tuneForShortJob } from "../short-job.js";
import { reportWarning } from "../terminal.js";
import { addVoiceOption } from "../voice-option.js";

/** Five seconds at 3 kb/s. */
const SHORT_FILE_BYTES = 2000;

export function defineDecode(program: Command): void {
  const decode = program
    .command("decode")
    .description("turn a .mlm file into a mono WAV or FLAC file")
    .argument("<in>", "the .mlm file, or - for stdin", parsePath)
    .argument(
      "[out]",
      "the audio file, or - for stdout (default: beside the input)",
      outputPathParser(...AUDIO_OUTPUT_EXTENSIONS),
    )
    .option("-r, --sample-rate <hz>", `${SAMPLE_RATE_RANGE} (default: the source's)`, parseSampleRateHz)
    .option("-s, --start <time>", "decode from here, in seconds or as m:ss", parseTimeSeconds)
    .option("-e, --end <time>", "decode up to here", parseTimeSeconds)
    .option("--salvage", "go on past damage, and keep the timeline")
    .addOption(formatOption())
    .addOption(bitsOption())
    .option("-f, --force", "replace the output if it exists")
    .addHelpText(
      "after",
      examples(
        "decode take.mlm heard.wav",
        "decode take.mlm heard.flac --bits 24",
        "decode take.mlm chorus.wav --start 1:02 --end 1:30",
        "decode damaged.mlm --salvage",
      ),
    )
    .action(
      async (input: string, output: string | undefined, options: Omit<DecodeOptions, "format">, command: Command) => {
        const format = chooseAudioFormat(command, output);
        if (options.end !== undefined && options.end <= (options.start ?? 0))
          command.error("--end must come after --start");
        const { decodeFile } = await import("../decode.js");
        await tuneForShortJob(input, SHORT_FILE_BYTES);
        const damage = await decodeFile(input, output ?? replaceExtension(input, `.${format.container}`), {
          ...options,
          format,
        });
        for (const { message } of damage) reportWarning(inputName(input), message);
      },
    );
  addVoiceOption(decode, "read");
}
