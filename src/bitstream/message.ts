import { MelismaError } from "../error.js";
import { decodeProtobuf, encodeProtobuf } from "./protobuf.js";

export const FORMAT_VERSION = 1;

/** `proto/stream.proto` describes these. */
export interface Header {
  formatVersion: number;
  modelHash: number;
  sampleRate: number;
  bitrate: number;
}

export interface Packet {
  startTicks: number;
  frames: Uint8Array;
}

export interface End {
  sampleCount: number;
  lastPacket?: Packet;
}

/** One of the three is present; or none, in a message from a later version that this one can skip. */
export interface Message {
  header?: Header;
  packet?: Packet;
  end?: End;
}

export function encodeMessage(message: Message): Uint8Array {
  return encodeProtobuf("Message", message);
}

export function decodeMessage(bytes: Uint8Array): Message {
  const { header, packet, end } = decodeProtobuf<Message>("Message", bytes);
  if (header) {
    const { formatVersion, modelHash, sampleRate, bitrate } = header;
    return { header: { formatVersion, modelHash, sampleRate, bitrate } };
  }
  if (packet) return { packet: plainPacket(packet) };
  if (!end) return {};
  const lastPacket = end.lastPacket ? plainPacket(end.lastPacket) : undefined;
  return { end: { sampleCount: safeInteger(end.sampleCount), lastPacket } };
}

function plainPacket({ startTicks, frames }: Packet): Packet {
  return { startTicks: safeInteger(startTicks), frames: Uint8Array.from(frames) };
}

function safeInteger(field: number): number {
  const value = Number(field);
  if (!Number.isSafeInteger(value)) throw new MelismaError("damaged", "a message holds a time beyond any recording");
  return value;
}
