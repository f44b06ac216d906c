import { extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_BITRATE_KBPS } from "../../../src/limits.js";
import { MAX_PITCH_SEMITONES, STATE_MAPPINGS } from "../../../studio/voices/conversion-limits.js";
import { STDOUT_PATHS } from "../../files/output-file.js";
import { BITRATE_RANGE, outputPathParser, parseBitrateKbps, parsePath } from "../arguments.js";
import { addAudioInputOptions, addTagOptions, RECORDING_HELP } from "../audio-input-options.js";
import { AUDIO_OUTPUT_EXTENSIONS, bitsOption, chooseAudioFormat, formatOption } from "../audio-output-options.js";
import { examples } from "../examples.js";
import type { ConvertOptions } from "../voices/convert.js";

export function defineConvert(program: Command): void {
  const convert = program
    .command("convert")
    .description("sing a recording in another singer's voice")
    .argument("<in>", RECORDING_HELP, parsePath)
    .argument(
      "<out>",
      "a WAV, FLAC or .mlm file, or - for audio on stdout",
      outputPathParser(...AUDIO_OUTPUT_EXTENSIONS, ".mlm"),
    )
    .requiredOption("--from <file>", "the .voice of the singer who is heard", parsePath)
    .requiredOption("--to <file>", "the .voice of the singer who is wanted", parsePath)
    .addOption(
      new Option("-m, --mapping <kind>", "pair states by glottal distance, or by rank of occupancy")
        .choices(STATE_MAPPINGS)
        .default(STATE_MAPPINGS[0]),
    )
    .option("-p, --pitch <semitones>", `transpose, by up to ${MAX_PITCH_SEMITONES} either way`, parseSemitones, 0)
    .addOption(formatOption())
    .addOption(bitsOption())
    .option(
      "-b, --bitrate <kbps>",
      `for a .mlm file, average kb/s, ${BITRATE_RANGE} (default: ${DEFAULT_BITRATE_KBPS})`,
      parseBitrateKbps,
    )
    .option("--json", "print a summary as JSON")
    .option("-f, --force", "replace the output if it exists")
    .addHelpText(
      "after",
      examples(
        "convert take.wav as-ben.wav --from ana.voice --to ben.voice --pitch -12",
        "convert take.wav as-eva.mlm --from ana.voice --to eva.voice --mapping occupancy",
      ),
    )
    .action(async (input: string, output: string, options: ConvertOptions & { bits?: string }, command: Command) => {
      const extension = extname(output).toLowerCase();
      if (extension === ".voice") command.error("<out> names a voice; give a WAV, FLAC or .mlm file");
      const isCoded = extension === ".mlm";
      if (isCoded && (options.format || options.bits)) command.error("--format and --bits are not for a .mlm file");
      if (!isCoded && options.bitrate) command.error("--bitrate is only for a .mlm file");
      if (options.json && STDOUT_PATHS.includes(output)) command.error("--json needs stdout; name an output file");
      const format = isCoded ? undefined : chooseAudioFormat(command, output);
      const { convertFile } = await import("../voices/convert.js");
      await convertFile(input, output, { ...options, format });
    });
  addAudioInputOptions(convert);
  addTagOptions(convert);
}

function parseSemitones(text: string): number {
  if (/^[-+]?[\d.]+$/.test(text) && Math.abs(Number(text)) <= MAX_PITCH_SEMITONES) return Number(text);
  throw new InvalidArgumentError(`Give a number of semitones from -${MAX_PITCH_SEMITONES} to ${MAX_PITCH_SEMITONES}.`);
}
