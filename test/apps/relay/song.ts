import { PacketEncoder } from "../../../encoder/packet-encoder.js";
import { encode } from "../../../index.js";
import { harmonicTone, RATE } from "../../support/signals.js";

const options = { sampleRate: RATE, packetMs: 100, tags: { title: "Ñ" } };
const samples = harmonicTone(1, () => 330);
const encoder = new PacketEncoder(options);
const early = encoder.push(samples);
const { packets, end } = encoder.end();

/** A real performance, as messages and as the file that an encoder makes of it. */
export const SONG = {
  start: { start: { header: encoder.header, tags: encoder.tags, performanceId: 7, delayMs: 0 } },
  packets: [...early, ...packets].map((packet) => ({ packet })),
  end: { end },
  file: encode(samples, options),
};
