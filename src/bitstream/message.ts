import { MelismaError } from "../error.js";
import type { Tags } from "../tags.js";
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
  followsGap?: boolean;
}

export interface End {
  sampleCount: number;
  lastPacket?: Packet;
}

export interface Index {
  sampleRate: number;
  sampleCount: number;
  byteSteps: number[];
  tickSteps: number[];
}

/** One of these is present; or none, in a message from a later version that this one can skip. */
export interface Message {
  header?: Header;
  tags?: Tags;
  packet?: Packet;
  end?: End;
  index?: Index;
}

interface WireMessage extends Omit<Message, "tags"> {
  tags?: { tags: { key: string; value: string }[] };
}

export function encodeMessage({ tags, ...others }: Message): Uint8Array {
  const list = tags && { tags: Object.entries(tags).map(([key, value]) => ({ key, value })) };
  return encodeProtobuf("Message", { ...others, tags: list } satisfies WireMessage);
}

export function decodeMessage(bytes: Uint8Array): Message {
  const { header, tags, packet, end, index } = decodeProtobuf<WireMessage>("Message", bytes);
  if (header) {
    const { formatVersion, modelHash, sampleRate, bitrate } = header;
    return { header: { formatVersion, modelHash, sampleRate, bitrate } };
  }
  if (packet) return { packet: plainPacket(packet) };
  if (tags) return { tags: Object.fromEntries(tags.tags.map(({ key, value }) => [key, value])) };
  if (index) {
    const [byteSteps, tickSteps] = [index.byteSteps, index.tickSteps].map((steps) => steps.map(safeInteger));
    return {
      index: { sampleRate: index.sampleRate, sampleCount: safeInteger(index.sampleCount), byteSteps, tickSteps },
    };
  }
  if (!end) return {};
  const lastPacket = end.lastPacket ? plainPacket(end.lastPacket) : undefined;
  return { end: { sampleCount: safeInteger(end.sampleCount), lastPacket } };
}

function plainPacket({ startTicks, frames, followsGap }: Packet): Packet {
  return { startTicks: safeInteger(startTicks), frames: Uint8Array.from(frames), followsGap };
}

function safeInteger(field: number): number {
  const value = Number(field);
  if (!Number.isSafeInteger(value)) throw new MelismaError("damaged", "a message holds a time beyond any recording");
  return value;
}
