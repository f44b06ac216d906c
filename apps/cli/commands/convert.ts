import { type Command, Option } from "commander";
import { MAX_PITCH_SEMITONES, STATE_MAPPINGS } from "../../../studio/voices/conversion-limits.js";
import { numberParser, parsePath } from "../arguments.js";
import { addAudioInputOptions, addTagOptions, RECORDING_HELP } from "../audio-input-options.js";
import { examples } from "../examples.js";
import { addRecordingOutput, chooseRecordingFormat } from "../recording-output-options.js";
import type { ConvertOptions } from "../voices/convert.js";

const parseSemitones = numberParser(-MAX_PITCH_SEMITONES, MAX_PITCH_SEMITONES, "a number of semitones");

export function defineConvert(program: Command): void {
  const convert = program
    .command("convert")
    .description("sing a recording in another singer's voice")
    .argument("<in>", RECORDING_HELP, parsePath)
    .requiredOption("--from <file>", "the .voice of the singer who is heard", parsePath)
    .requiredOption("--to <file>", "the .voice of the singer who is wanted", parsePath)
    .addOption(
      new Option("-m, --mapping <kind>", "pair states by glottal distance, or by rank of occupancy")
        .choices(STATE_MAPPINGS)
        .default(STATE_MAPPINGS[0]),
    )
    .option("-p, --pitch <semitones>", `transpose, by up to ${MAX_PITCH_SEMITONES} either way`, parseSemitones, 0)
    .addHelpText(
      "after",
      examples(
        "convert take.wav as-ben.wav --from ana.voice --to ben.voice --pitch -12",
        "convert take.wav as-eva.mlm --from ana.voice --to eva.voice --mapping occupancy",
      ),
    )
    .action(async (input: string, output: string, options: ConvertOptions, command: Command) => {
      const format = chooseRecordingFormat(command, output);
      const { convertFile } = await import("../voices/convert.js");
      await convertFile(input, output, { ...options, format });
    });
  addRecordingOutput(convert);
  addAudioInputOptions(convert);
  addTagOptions(convert);
}
