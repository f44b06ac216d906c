import { extname } from "node:path";
import type { Command } from "commander";
import { STDOUT_PATHS } from "../../files/output-file.js";
import { collectPaths, outputPathParser } from "../arguments.js";
import { addAudioInputOptions } from "../audio-input-options.js";
import { examples } from "../examples.js";
import type { InventoryFlags } from "../sing/inventory.js";

export function defineInventory(program: Command): void {
  const inventory = program
    .command("inventory")
    .description("build a voice for sing and say from your own recordings")
    .argument("<in...>", "folders or recordings, each with a .lab, .TextGrid or .txt (lyrics) beside it", collectPaths)
    .requiredOption("-o, --out <file>", "the .inventory file, or - for stdout", outputPathParser(".inventory"))
    .option("--json", "print a summary as JSON")
    .option("-f, --force", "replace the output if it exists")
    .addHelpText(
      "after",
      examples("inventory takes --out ana.inventory", "sing song.mxl song.wav --voice ana.inventory"),
    )
    .action(async (inputs: string[], flags: InventoryFlags, command: Command) => {
      if (flags.json && STDOUT_PATHS.includes(flags.out)) command.error("--json needs stdout; give --out a file");
      if (inputs.includes("-")) command.error("standard input has no labels beside it; name a folder");
      if (extname(flags.out).toLowerCase() === ".voice") {
        command.error('a .voice file is a model from "melisma train"; give --out a name that ends in .inventory');
      }
      const { inventoryFiles } = await import("../sing/inventory.js");
      await inventoryFiles(inputs, flags);
    });
  addAudioInputOptions(inventory);
}
