import { checkInteger, checkNumber, checkOptions, checkSampleRate } from "../src/arguments.js";
import { MAX_WEIGHTS } from "../src/frame.js";
import {
  DEFAULT_BITRATE_KBPS,
  MAX_BITRATE_KBPS,
  MAX_PACKET_MS,
  MIN_BITRATE_KBPS,
  MIN_PACKET_MS,
} from "../src/limits.js";
import { checkTags, type Tags } from "../src/tags.js";

export interface EncodeOptions {
  /** Of the samples, in hertz. */
  sampleRate: number;
  /** The average to aim at, from 0.5 to 32. Default 3. */
  bitrateKbps?: number;
  /** The audio in one packet, from 20 to 2,000. Up to 200 is live: it looks 24 ms ahead, not 400, and costs more. Default 2,000. */
  packetMs?: number;
  /** At most this many weights a frame, from 0, which sends the state path alone, to 127. By default, no limit. */
  weightLimit?: number;
  /** Text to keep with the recording, such as `{ title: "Ave Maria" }`. Its bytes come on top of the bitrate. */
  tags?: Tags;
}

export function checkEncodeOptions(options: EncodeOptions): Required<EncodeOptions> {
  checkOptions(options, ["sampleRate", "bitrateKbps", "packetMs", "weightLimit", "tags"]);
  const {
    bitrateKbps = DEFAULT_BITRATE_KBPS,
    packetMs = MAX_PACKET_MS,
    weightLimit = MAX_WEIGHTS,
    tags = {},
  } = options;
  return {
    sampleRate: checkSampleRate(options.sampleRate),
    bitrateKbps: checkBitrate(bitrateKbps),
    packetMs: checkNumber("packetMs", packetMs, MIN_PACKET_MS, MAX_PACKET_MS),
    weightLimit: checkInteger("weightLimit", weightLimit, 0, MAX_WEIGHTS),
    tags: checkTags(tags),
  };
}

export function checkBitrate(bitrateKbps: number): number {
  return checkNumber("bitrateKbps", bitrateKbps, MIN_BITRATE_KBPS, MAX_BITRATE_KBPS);
}
