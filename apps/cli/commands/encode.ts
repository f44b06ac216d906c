import type { Command } from "commander";
import { DEFAULT_BITRATE_KBPS } from "../../../src/limits.js";
import { inputName } from "../../files/input-file.js";
import { BITRATE_RANGE, parseBitrateKbps, parsePath, parseWeightLimit, replaceExtension } from "../arguments.js";
import { addAudioInputOptions, addTagOptions, RECORDING_HELP } from "../audio-input-options.js";
import type { EncodeOptions } from "../encode.js";
import { examples } from "../examples.js";
import { addScoreOptions } from "../score-options.js";
import { tuneForShortJob } from "../short-job.js";
import { report, reportWarning } from "../terminal.js";
import { chooseLoneOutput, chooseTreeInputs, jobsOption, outDirOption, type TreeFlags } from "../tree-options.js";
import { addVoiceOption } from "../voice-option.js";

/** Three seconds of 16-bit mono WAV. */
const SHORT_FILE_BYTES = 300_000;

export function defineEncode(program: Command): void {
  const encode = program
    .command("encode")
    .description("compress a recording of one singer")
    .usage("[options] <in> [out]\n       melisma encode [options] <files and folders...> --out-dir <folder>")
    .argument("<in>", RECORDING_HELP, parsePath)
    .argument(
      "[out...]",
      "the .mlm file, or - for stdout (default: beside the input, or stdout for stdin); with --out-dir, more inputs",
    )
    .addOption(outDirOption())
    .addOption(jobsOption())
    .option("-b, --bitrate <kbps>", `average kb/s, ${BITRATE_RANGE}`, parseBitrateKbps, DEFAULT_BITRATE_KBPS)
    .option(
      "-w, --weights <n>",
      "at most N shape weights a frame, and no waveform; 0 sends the state path alone",
      parseWeightLimit,
    )
    .option("-f, --force", "replace the output if it exists")
    .addHelpText(
      "after",
      examples(
        "encode take.wav",
        "encode take.flac small.mlm --bitrate 1.5",
        "encode take.wav --score song.mxl --part alto",
        "encode takes --out-dir archive",
        'encode memo.m4a --channel 1 --tag "title=Ave Maria"',
        "encode - live.mlm --raw --raw-rate 44100",
      ),
    )
    .action(async (input: string, others: string[], options: EncodeOptions & TreeFlags, command: Command) => {
      if (options.outDir !== undefined) {
        const inputs = chooseTreeInputs(command, [input, ...others]);
        const { encodeTree } = await import("../encode-tree.js");
        return encodeTree(inputs, { ...options, outDir: options.outDir });
      }
      const output = chooseLoneOutput(command, input, others);
      const { encodeFile } = await import("../encode.js");
      if (!options.score) await tuneForShortJob(input, SHORT_FILE_BYTES);
      const { warnings, notices } = await encodeFile(input, output ?? replaceExtension(input, ".mlm"), options);
      for (const message of notices) report(`melisma: ${inputName(input)}: ${message}`);
      for (const message of warnings) reportWarning(inputName(input), message);
    });
  addScoreOptions(encode);
  addAudioInputOptions(encode);
  addTagOptions(encode);
  addVoiceOption(encode, "encode");
}
