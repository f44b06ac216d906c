import { extname } from "node:path";
import type { Command } from "commander";
import { DEFAULT_BITRATE_KBPS } from "../../src/limits.js";
import type { AudioFormat } from "../audio/writers/container.js";
import { STDOUT_PATHS } from "../files/output-file.js";
import { BITRATE_RANGE, outputPathParser, parseBitrateKbps } from "./arguments.js";
import { AUDIO_OUTPUT_EXTENSIONS, bitsOption, chooseAudioFormat, formatOption } from "./audio-output-options.js";

/** The last argument and the flags of a command that writes a recording, as audio or coded. */
export function addRecordingOutput(command: Command): void {
  command
    .argument(
      "<out>",
      "a WAV, FLAC or .mlm file, or - for audio on stdout",
      outputPathParser(...AUDIO_OUTPUT_EXTENSIONS, ".mlm"),
    )
    .addOption(formatOption())
    .addOption(bitsOption())
    .option(
      "-b, --bitrate <kbps>",
      `for a .mlm file, average kb/s, ${BITRATE_RANGE} (default: ${DEFAULT_BITRATE_KBPS})`,
      parseBitrateKbps,
    )
    .option("--json", "print a summary as JSON")
    .option("-f, --force", "replace the output if it exists");
}

/** Undefined for a .mlm file. Flags that do not suit the output are bad usage of `command`. */
export function chooseRecordingFormat(command: Command, outputPath: string): AudioFormat | undefined {
  const { format, bits, bitrate, json } = command.opts();
  const extension = extname(outputPath).toLowerCase();
  if (extension === ".voice") command.error("<out> names a voice; give a WAV, FLAC or .mlm file");
  const isCoded = extension === ".mlm";
  if (isCoded && (format || bits)) command.error("--format and --bits are not for a .mlm file");
  if (!isCoded && bitrate) command.error("--bitrate is only for a .mlm file");
  if (json && STDOUT_PATHS.includes(outputPath)) command.error("--json needs stdout; name an output file");
  return isCoded ? undefined : chooseAudioFormat(command, outputPath);
}
