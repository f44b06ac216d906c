import { type Command, Option } from "commander";
import { LANGUAGES } from "../../../studio/lyrics/languages.js";
import type { AlignFileOptions } from "../align.js";
import { outputPathParser, parsePath } from "../arguments.js";
import { addAudioInputOptions, RECORDING_HELP } from "../audio-input-options.js";
import { examples } from "../examples.js";

export function defineAlign(program: Command): void {
  const align = program
    .command("align")
    .description("find where each phone and word of the lyrics is sung")
    .argument("<in>", RECORDING_HELP, parsePath)
    .argument(
      "[out]",
      "a .lab, .TextGrid or .json file (default: stdout)",
      outputPathParser(".lab", ".TextGrid", ".json"),
    )
    .requiredOption("-l, --lyrics <text-or-file>", "English, Japanese kana or romaji, or phones; - for stdin")
    .addOption(new Option("--language <name>", "how to read the lyrics (default: detect it)").choices(LANGUAGES))
    .addOption(
      new Option("--format <name>", "what to write (default: by the output's name, or htk)").choices([
        "htk",
        "textgrid",
        "json",
      ]),
    )
    .addOption(new Option("--json", "the same as --format json").conflicts("format"))
    .option("-f, --force", "replace the output if it exists")
    .addHelpText(
      "after",
      examples(
        'align take.wav --lyrics "Amazing grace, how sweet the sound"',
        "align song.flac song.TextGrid --lyrics song.txt",
      ),
    )
    .action(async (input: string, output: string | undefined, options: AlignFileOptions) => {
      const { alignFile } = await import("../align.js");
      await alignFile(input, output ?? "-", options);
    });
  addAudioInputOptions(align);
}
