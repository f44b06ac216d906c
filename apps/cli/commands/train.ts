import type { Command } from "commander";
import { STDOUT_PATHS } from "../../files/output-file.js";
import { collectPaths, outputPathParser } from "../arguments.js";
import { addAudioInputOptions } from "../audio-input-options.js";
import { examples } from "../examples.js";
import type { TrainOptions } from "../voices/train.js";

export function defineTrain(program: Command): void {
  const train = program
    .command("train")
    .description("learn one singer's voice from recordings")
    .argument("<in...>", "recordings, or folders of them, with 10 s of singing or more in all", collectPaths)
    .requiredOption("-o, --out <file>", "the .voice file, or - for stdout", outputPathParser(".voice"))
    .option("--no-labels", "ignore the .lab, .TextGrid or .txt (lyrics) beside each recording")
    .option("--json", "print a summary as JSON")
    .option("-f, --force", "replace the output if it exists")
    .addHelpText("after", examples("train takes --out ana.voice", "train scales.wav aria.flac --out ana.voice"))
    .action(async (inputs: string[], options: TrainOptions, command: Command) => {
      if (options.json && STDOUT_PATHS.includes(options.out)) command.error("--json needs stdout; give --out a file");
      const { trainFiles } = await import("../voices/train.js");
      await trainFiles(inputs, options);
    });
  addAudioInputOptions(train);
}
