import type { Command } from "commander";
import { collectPaths, parsePath } from "../arguments.js";
import { addAudioInputOptions, RECORDING_HELP } from "../audio-input-options.js";
import { examples } from "../examples.js";
import type { IdentifyOptions } from "../voices/identify.js";

export function defineIdentify(program: Command): void {
  const identify = program
    .command("identify")
    .description("rank voices by how likely each is to have sung a recording")
    .usage("[options] <in> --voices <files...>")
    .argument("<in>", RECORDING_HELP, parsePath)
    .requiredOption("--voices <files...>", 'the candidates, as made by "melisma train"', collectPaths)
    .option("--json", "print an array of { voice, score }, the likeliest first")
    .addHelpText(
      "after",
      `${examples("identify take.wav --voices ana.voice ben.voice", "identify take.wav --voices choir/*.voice --json")}

Some voice always comes first, even for a stranger: a ranking is no proof of identity.`,
    )
    .action(async (input: string, options: IdentifyOptions) => {
      const { identifyFile } = await import("../voices/identify.js");
      await identifyFile(input, options);
    });
  addAudioInputOptions(identify);
}
