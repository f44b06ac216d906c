import { extname } from "node:path";
import { InvalidArgumentError } from "commander";
import { MAX_BITRATE_KBPS, MAX_SAMPLE_RATE_HZ, MIN_BITRATE_KBPS, MIN_SAMPLE_RATE_HZ } from "../../src/limits.js";

const AUDIO_EXTENSION = /^\.(wav|flac|aif[fc]?|caf|mp3|m4a|aac|og[ag]|opus|webm)$/i;

export const BITRATE_RANGE = `${MIN_BITRATE_KBPS} to ${MAX_BITRATE_KBPS}`;
export const SAMPLE_RATE_RANGE = `${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ}`;

export function parseBitrateKbps(text: string): number {
  const kbps = Number(text);
  if (/^[\d.]+$/.test(text) && kbps >= MIN_BITRATE_KBPS && kbps <= MAX_BITRATE_KBPS) return kbps;
  throw new InvalidArgumentError(`Give a number of kb/s from ${BITRATE_RANGE}.`);
}

export function parseSampleRateHz(text: string): number {
  const hz = Number(text);
  if (/^\d+$/.test(text) && hz >= MIN_SAMPLE_RATE_HZ && hz <= MAX_SAMPLE_RATE_HZ) return hz;
  throw new InvalidArgumentError(`Give a whole number of Hz from ${SAMPLE_RATE_RANGE}.`);
}

export function parsePath(text: string): string {
  if (text === "" || text === "-") throw new InvalidArgumentError("Give the path of a file.");
  return text;
}

/** Refuses a name that lies about the content. That also saves the second file of `melisma encode *.wav --force`. */
export function outputPathParser(extension: string): (text: string) => string {
  return (text) => {
    const given = extname(text).toLowerCase();
    if (given !== extension && (given === ".mlm" || AUDIO_EXTENSION.test(given))) {
      throw new InvalidArgumentError(`This command takes one input and writes a ${extension} file; name it so.`);
    }
    return parsePath(text);
  };
}

export function replaceExtension(path: string, extension: string): string {
  return path.slice(0, path.length - extname(path).length) + extension;
}
