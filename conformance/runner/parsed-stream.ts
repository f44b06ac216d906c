import { damageError } from "../../decoder/damage.js";
import { type SourceLength, StreamParser } from "../../decoder/stream-parser.js";
import { endTicksOf, type Frame, type TimedPacket } from "../../src/frame.js";

/** `proto/conformance.proto` describes these. */
export interface ParsedStream {
  sampleRate: number;
  sampleCount: number;
  tags: Record<string, string>;
  packets: ParsedPacket[];
}

export interface ParsedPacket {
  startTicks: number;
  endTicks: number;
  isKey: boolean;
  previousPeriod: number;
  weightLimit: number;
  frames: (Omit<Frame, "weights"> & { weights: number[] })[];
  blocks: { frameCount: number; resolutions: number[]; weights: number[] }[];
}

/** The frames of a .mlm file, as our decoder reads them. `voice` is a .voice file. */
export function parseStream(bytes: Uint8Array, voice?: Uint8Array): ParsedStream {
  const parser = new StreamParser({ voice });
  const packets: ParsedPacket[] = [];
  for (const events of [parser.push(bytes), parser.end()]) {
    for (const { packet, damage } of events) {
      if (damage) throw damageError(damage);
      packets.push(parsedPacket(packet));
    }
  }
  const { sampleRate, sampleCount } = parser.length as SourceLength;
  return { sampleRate, sampleCount, tags: parser.tags, packets };
}

export function parsedPacket(packet: TimedPacket): ParsedPacket {
  const { startTicks, isKey, previousPeriod, weightLimit } = packet;
  return {
    startTicks,
    endTicks: endTicksOf(packet),
    isKey,
    previousPeriod,
    weightLimit,
    frames: packet.frames.map(({ state, period, gain, span, step, weights }) => ({
      state,
      period,
      gain,
      span,
      step,
      weights: withoutLastZeros(weights),
    })),
    blocks: packet.blocks.map(({ frameCount, resolutions, weights }) => ({
      frameCount,
      resolutions: Array.from(resolutions),
      weights: withoutLastZeros(weights),
    })),
  };
}

function withoutLastZeros(weights: Int32Array): number[] {
  return Array.from(weights.subarray(0, weights.findLastIndex((weight) => weight !== 0) + 1));
}
