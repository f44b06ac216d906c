import type { Command } from "commander";
import { outputPathParser, parsePath, parseSampleRateHz, replaceExtension, SAMPLE_RATE_RANGE } from "../arguments.js";
import type { DecodeOptions } from "../decode.js";
import { examples } from "../examples.js";

export function defineDecode(program: Command): void {
  program
    .command("decode")
    .description("turn a .mlm file into a 16-bit mono WAV file")
    .argument("<in>", "the .mlm file", parsePath)
    .argument("[out]", "the WAV file (default: beside the input)", outputPathParser(".wav"))
    .option("-r, --sample-rate <hz>", `${SAMPLE_RATE_RANGE} (default: the source's)`, parseSampleRateHz)
    .option("-f, --force", "replace the output if it exists")
    .addHelpText("after", examples("decode take.mlm heard.wav", "decode take.mlm --sample-rate 16000"))
    .action(async (input: string, output: string | undefined, options: DecodeOptions) => {
      const { decodeFile } = await import("../decode.js");
      await decodeFile(input, output ?? replaceExtension(input, ".wav"), options);
    });
}
