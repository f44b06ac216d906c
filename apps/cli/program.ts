import { createRequire } from "node:module";
import { Command } from "commander";
import { rememberFilesRead } from "../files/files-read.js";
import { defineAlign } from "./commands/align.js";
import { defineAnalyze } from "./commands/analyze.js";
import { defineCompare } from "./commands/compare.js";
import { defineConformance } from "./commands/conformance.js";
import { defineConvert } from "./commands/convert.js";
import { defineDecode } from "./commands/decode.js";
import { defineDump } from "./commands/dump.js";
import { defineEncode } from "./commands/encode.js";
import { defineIdentify } from "./commands/identify.js";
import { defineInfo } from "./commands/info.js";
import { defineInventory } from "./commands/inventory.js";
import { defineListen } from "./commands/listen.js";
import { defineSay } from "./commands/say.js";
import { defineSend } from "./commands/send.js";
import { defineServe } from "./commands/serve.js";
import { defineSing } from "./commands/sing.js";
import { defineTrain } from "./commands/train.js";
import { defineTransform } from "./commands/transform.js";
import { defineVerify } from "./commands/verify.js";
import { examples } from "./examples.js";
import { report } from "./terminal.js";

const { version } = createRequire(import.meta.url)("melisma/package.json") as { version: string };

/** Commander's messages, with its suggestion on the same line, and where to find help. */
function reportBadUsage(message: string): void {
  const cause = message.replace(/^error: |\.?\n$/g, "").replace("\n(Did you mean", " (did you mean");
  const command = program.commands.find((known) => known.name() === program.args[0]);
  report(`melisma: ${cause}; see "melisma ${command ? `${command.name()} ` : ""}--help"`);
}

export const program: Command = new Command("melisma")
  .description("A low-bitrate codec for the singing voice.")
  .version(version)
  .exitOverride()
  // The folder mode reads its own earlier outputs before it replaces them, and guards its sources itself.
  .hook("preAction", (_, command) => {
    if (command.getOptionValue("outDir") === undefined) rememberFilesRead();
  })
  .configureOutput({ outputError: reportBadUsage })
  .addHelpText(
    "after",
    examples("encode take.wav", "decode take.mlm heard.wav", "info take.mlm", "compare take.wav", "encode --help") +
      "\n\nExit status: 0 on success, 1 for bad input, 2 for bad usage.",
  );

// Each action imports its own code, so that a command loads only what it uses.
defineEncode(program);
defineDecode(program);
defineInfo(program);
defineVerify(program);
defineDump(program);
defineCompare(program);
defineTrain(program);
defineIdentify(program);
defineConvert(program);
defineTransform(program);
defineSing(program);
defineSay(program);
defineInventory(program);
defineAnalyze(program);
defineAlign(program);
defineSend(program);
defineListen(program);
defineServe(program);
defineConformance(program);
