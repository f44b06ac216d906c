import { extname } from "node:path";
import { type Command, Option } from "commander";
import type { AudioFormat } from "../audio/writers/container.js";

const CONTAINERS = ["wav", "flac"] as const;
const BITS = { 16: 16, 24: 24, float: "float" } as const;

export const AUDIO_OUTPUT_EXTENSIONS: string[] = CONTAINERS.map((container) => `.${container}`);

interface AudioFormatFlags {
  format?: AudioFormat["container"];
  bits?: keyof typeof BITS;
}

/** For `addOption` of any command that writes audio. */
export function formatOption(): Option {
  return new Option("--format <kind>", "the kind of file (default: by its extension, or wav)").choices(CONTAINERS);
}

export function bitsOption(): Option {
  return new Option("--bits <depth>", "bits per sample (default: 16)").choices(Object.keys(BITS));
}

/** The format that the flags and the output's name ask for. If they disagree, that is bad usage of `command`. */
export function chooseAudioFormat(command: Command, outputPath: string | undefined): AudioFormat {
  const flags = command.opts<AudioFormatFlags>();
  const named = CONTAINERS.find((container) => extname(outputPath ?? "").toLowerCase() === `.${container}`);
  if (named && flags.format && named !== flags.format) {
    command.error(`--format ${flags.format} contradicts the output's extension .${named}; leave one out`);
  }
  const container = flags.format ?? named ?? "wav";
  const bits = BITS[flags.bits ?? 16];
  if (container === "wav") return { container, bits };
  if (bits === "float") command.error("FLAC cannot hold float samples; use --bits 24, or write WAV");
  return { container, bits };
}
