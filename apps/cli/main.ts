#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { DEFAULT_BITRATE_KBPS } from "../../src/limits.js";
import { DEFAULT_RATES_KBPS, MAX_EXCERPT_SECONDS, MAX_RATE_COUNT } from "../compare/limits.js";
import {
  BITRATE_RANGE,
  collectBitratesKbps,
  outputPathParser,
  parseBitrateKbps,
  parseDurationSeconds,
  parsePath,
  parseSampleRateHz,
  parseStartSeconds,
  parseWeightLimit,
  replaceExtension,
  SAMPLE_RATE_RANGE,
} from "./arguments.js";
import type { CompareOptions } from "./compare.js";
import type { DecodeOptions } from "./decode.js";
import type { EncodeOptions } from "./encode.js";
import { report, reportFailure, watchTerminal } from "./terminal.js";

const EXIT_BAD_USAGE = 2;
const { version } = createRequire(import.meta.url)("melisma/package.json") as { version: string };

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  melisma ${line}`).join("\n")}`;
}

/** Commander's messages, with its suggestion on the same line, and where to find help. */
function reportBadUsage(message: string): void {
  const cause = message.replace(/^error: |\.?\n$/g, "").replace("\n(Did you mean", " (did you mean");
  const command = program.commands.find((known) => known.name() === program.args[0]);
  report(`melisma: ${cause}; see "melisma ${command ? `${command.name()} ` : ""}--help"`);
}

const program: Command = new Command("melisma")
  .description("A low-bitrate codec for the singing voice.")
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: reportBadUsage })
  .addHelpText(
    "after",
    examples("encode take.wav", "decode take.mlm heard.wav", "info take.mlm", "compare take.wav", "encode --help") +
      "\n\nExit status: 0 on success, 1 for bad input, 2 for bad usage.",
  );

// Each action imports its own code, so that a command loads only what it uses.
program
  .command("encode")
  .description("compress a WAV or FLAC recording of one singer")
  .argument("<in>", "the recording; several channels are mixed to one", parsePath)
  .argument("[out]", "the .mlm file (default: beside the input)", outputPathParser(".mlm"))
  .option("-b, --bitrate <kbps>", `average kb/s, ${BITRATE_RANGE}`, parseBitrateKbps, DEFAULT_BITRATE_KBPS)
  .option(
    "-w, --weights <n>",
    "at most N shape weights a frame, and no waveform; 0 sends the state path alone",
    parseWeightLimit,
  )
  .option("-f, --force", "replace the output if it exists")
  .addHelpText("after", examples("encode take.wav", "encode take.flac small.mlm --bitrate 1.5"))
  .action(async (input: string, output: string | undefined, options: EncodeOptions) => {
    const { encodeFile } = await import("./encode.js");
    await encodeFile(input, output ?? replaceExtension(input, ".mlm"), options);
  });

program
  .command("decode")
  .description("turn a .mlm file into a 16-bit mono WAV file")
  .argument("<in>", "the .mlm file", parsePath)
  .argument("[out]", "the WAV file (default: beside the input)", outputPathParser(".wav"))
  .option("-r, --sample-rate <hz>", `${SAMPLE_RATE_RANGE} (default: the source's)`, parseSampleRateHz)
  .option("-f, --force", "replace the output if it exists")
  .addHelpText("after", examples("decode take.mlm heard.wav", "decode take.mlm --sample-rate 16000"))
  .action(async (input: string, output: string | undefined, options: DecodeOptions) => {
    const { decodeFile } = await import("./decode.js");
    await decodeFile(input, output ?? replaceExtension(input, ".wav"), options);
  });

program
  .command("info")
  .description("show the length, bitrate and model of a .mlm file")
  .argument("<file>", "the .mlm file", parsePath)
  .option("--json", "print one JSON object")
  .addHelpText("after", examples("info take.mlm", "info take.mlm --json | jq .bitrateKbps"))
  .action(async (path: string, options: { json?: boolean }) => {
    const { printInfo } = await import("./info.js");
    await printInfo(path, options);
  });

program
  .command("dump")
  .description("print the frames of a .mlm file as JSON lines")
  .argument("<file>", "the .mlm file", parsePath)
  .addHelpText("after", examples("dump take.mlm | head", "dump take.mlm > frames.jsonl"))
  .action(async (path: string) => {
    const { printFrames } = await import("./dump.js");
    await printFrames(path);
  });

program
  .command("compare")
  .description("write a web page to hear and see a recording at several bitrates")
  .argument("<in>", "a WAV or FLAC recording", parsePath)
  .argument("[out]", "the HTML file (default: beside the input)", outputPathParser(".html"))
  .option(
    "-b, --bitrate <kbps...>",
    `up to ${MAX_RATE_COUNT} rates, each ${BITRATE_RANGE}`,
    collectBitratesKbps,
    DEFAULT_RATES_KBPS,
  )
  .option("-s, --start <seconds>", "where in the recording to begin", parseStartSeconds, 0)
  .option(
    "-d, --duration <seconds>",
    `how much to take (default and most: ${MAX_EXCERPT_SECONDS})`,
    parseDurationSeconds,
  )
  .option("-f, --force", "replace the output if it exists")
  .addHelpText(
    "after",
    examples("compare take.wav", "compare song.flac chorus.html --start 62 --duration 10 --bitrate 1 2 6"),
  )
  .action(async (input: string, output: string | undefined, options: CompareOptions) => {
    const { compareFile } = await import("./compare.js");
    await compareFile(input, output ?? replaceExtension(input, ".html"), options);
  });

watchTerminal();
try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
  else reportFailure(error);
}
