import type { Command } from "commander";
import { parsePath } from "../arguments.js";
import { examples } from "../examples.js";
import { addVoiceOption } from "../voice-option.js";

export function defineDump(program: Command): void {
  const dump = program
    .command("dump")
    .description("print the frames of a .mlm file as JSON lines")
    .argument("<file>", "the .mlm file", parsePath)
    .addHelpText("after", examples("dump take.mlm | head", "dump take.mlm > frames.jsonl"))
    .action(async (path: string, options: { voice?: Uint8Array }) => {
      const { printFrames } = await import("../dump.js");
      await printFrames(path, options);
    });
  addVoiceOption(dump, "read");
}
