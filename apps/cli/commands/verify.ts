import type { Command } from "commander";
import { collectPaths } from "../arguments.js";
import { examples } from "../examples.js";
import { addVoiceOption } from "../voice-option.js";

export function defineVerify(program: Command): void {
  const verify = program
    .command("verify")
    .description("check that .mlm files are whole, and say where they are not")
    .argument("<files...>", "the .mlm files, or folders of them", collectPaths)
    .option("--json", "print one JSON object for each file, one to a line")
    .addHelpText("after", examples("verify take.mlm", "verify archive --json"))
    .action(async (paths: string[], options: { json?: boolean }) => {
      const { verifyFiles } = await import("../verify.js");
      await verifyFiles(paths, options);
    });
  addVoiceOption(verify, "read");
}
