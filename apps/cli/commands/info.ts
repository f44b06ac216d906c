import type { Command } from "commander";
import { parsePath } from "../arguments.js";
import { examples } from "../examples.js";
import { addVoiceOption } from "../voice-option.js";

export function defineInfo(program: Command): void {
  const info = program
    .command("info")
    .description("show the length, bitrate and model of a .mlm file")
    .argument("<file>", "the .mlm file", parsePath)
    .option("--json", "print one JSON object")
    .addHelpText("after", examples("info take.mlm", "info take.mlm --json | jq .bitrateKbps"))
    .action(async (path: string, options: { json?: boolean }) => {
      const { printInfo } = await import("../info.js");
      await printInfo(path, options);
    });
  addVoiceOption(info, "read");
}
