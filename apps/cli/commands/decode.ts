import type { Command } from "commander";
import { outputPathParser, parsePath, parseSampleRateHz, replaceExtension, SAMPLE_RATE_RANGE } from "../arguments.js";
import { AUDIO_OUTPUT_EXTENSIONS, bitsOption, chooseAudioFormat, formatOption } from "../audio-output-options.js";
import type { DecodeOptions } from "../decode.js";
import { examples } from "../examples.js";

export function defineDecode(program: Command): void {
  program
    .command("decode")
    .description("turn a .mlm file into a mono WAV or FLAC file")
    .argument("<in>", "the .mlm file", parsePath)
    .argument(
      "[out]",
      "the audio file, or - for stdout (default: beside the input)",
      outputPathParser(...AUDIO_OUTPUT_EXTENSIONS),
    )
    .option("-r, --sample-rate <hz>", `${SAMPLE_RATE_RANGE} (default: the source's)`, parseSampleRateHz)
    .addOption(formatOption())
    .addOption(bitsOption())
    .option("-f, --force", "replace the output if it exists")
    .addHelpText(
      "after",
      examples(
        "decode take.mlm heard.wav",
        "decode take.mlm heard.flac --bits 24",
        "decode take.mlm --sample-rate 16000",
      ),
    )
    .action(
      async (input: string, output: string | undefined, options: Omit<DecodeOptions, "format">, command: Command) => {
        const format = chooseAudioFormat(command, output);
        const { decodeFile } = await import("../decode.js");
        await decodeFile(input, output ?? replaceExtension(input, `.${format.container}`), { ...options, format });
      },
    );
}
