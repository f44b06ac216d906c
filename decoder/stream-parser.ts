import { FileReader } from "../src/bitstream/file-reader.js";
import { type End, FORMAT_VERSION, type Header, type Message, type Packet } from "../src/bitstream/message.js";
import { unpackFrames } from "../src/bitstream/packet-syntax.js";
import { CODEC_RATE_HZ, frameLength, TICKS_PER_MS, TICKS_PER_SAMPLE, UNVOICED } from "../src/clock.js";
import { MelismaError } from "../src/error.js";
import type { FramePacket } from "../src/frame.js";
import { MAX_PACKET_MS, MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from "../src/limits.js";
import { builtInModel, hashToText } from "../src/model/built-in-model.js";
import type { Model } from "../src/model/model.js";

export interface ParsedPacket extends FramePacket {
  startTicks: number;
}

/** Turns the bytes of a file into frames, and checks that its messages come in order and join up in time. */
export class StreamParser {
  header: Header | undefined;
  /** The source's length, known once the end is in. */
  sampleCount: number | undefined;
  readonly model: Model = builtInModel().model;
  readonly #reader = new FileReader();
  #clockTicks = 0;
  #lastPeriod = UNVOICED;

  get byteCount(): number {
    return this.#reader.byteCount;
  }

  *push(bytes: Uint8Array): Generator<ParsedPacket> {
    try {
      for (const message of this.#reader.push(bytes)) {
        const packet = this.#accept(message);
        if (packet) yield packet;
      }
    } catch (error) {
      if (!(error instanceof MelismaError) || error.code !== "damaged") throw error;
      throw new MelismaError("damaged", `damaged ${this.#place()}: ${error.message}`, { cause: error });
    }
  }

  /** Checks that the file is whole. */
  end(): { header: Header; sampleCount: number } {
    const { header, sampleCount } = this;
    if (this.byteCount === 0) throw new MelismaError("unknown-format", "empty, so not a Melisma file");
    if (!header || sampleCount === undefined) throw new MelismaError("truncated", `cut off ${this.#place()}`);
    if (!this.#reader.isBetweenRecords) throw new MelismaError("damaged", "there are stray bytes after its end");
    return { header, sampleCount };
  }

  #place(): string {
    if (!this.header) return "in its header";
    if (this.sampleCount !== undefined) return "after its end";
    const tenths = Math.floor(this.#clockTicks / TICKS_PER_MS / 100);
    return `from ${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
  }

  #accept({ header, packet, end }: Message): ParsedPacket | undefined {
    if (!header && !packet && !end) return undefined;
    const isInOrder = this.sampleCount === undefined && Boolean(header) !== Boolean(this.header);
    if (!isInOrder) throw new MelismaError("damaged", "its messages are out of order");
    if (header) this.header = checkHeader(header);
    return end ? this.#acceptEnd(end) : packet && this.#acceptPacket(packet);
  }

  #acceptPacket({ startTicks, frames }: Packet): ParsedPacket {
    const packet = unpackFrames(this.model, frames);
    if (startTicks !== this.#clockTicks || packet.previousPeriod !== this.#lastPeriod) {
      throw new MelismaError("damaged", "a packet is missing or out of place");
    }
    let ticks = 0;
    for (const { span, period } of packet.frames) {
      ticks += frameLength(span, this.#lastPeriod, period).ticks;
      this.#lastPeriod = period;
    }
    if (ticks > MAX_PACKET_MS * TICKS_PER_MS)
      throw new MelismaError("damaged", `a packet is over ${MAX_PACKET_MS} ms long`);
    this.#clockTicks += ticks;
    return { ...packet, startTicks };
  }

  #acceptEnd({ sampleCount, lastPacket }: End): ParsedPacket | undefined {
    const startTicks = this.#clockTicks;
    const packet = lastPacket && this.#acceptPacket(lastPacket);
    const endTicks = (sampleCount * CODEC_RATE_HZ * TICKS_PER_SAMPLE) / (this.header as Header).sampleRate;
    if (endTicks < startTicks || endTicks > this.#clockTicks) {
      throw new MelismaError("damaged", "its stated length does not match its frames");
    }
    this.sampleCount = sampleCount;
    return packet;
  }
}

function checkHeader(header: Header): Header {
  const { formatVersion, modelHash, sampleRate } = header;
  const advice = "a newer release of Melisma may open it";
  if (formatVersion !== FORMAT_VERSION) {
    throw new MelismaError(
      "unknown-version",
      `format version ${formatVersion}, where this release reads ${FORMAT_VERSION}; ${advice}`,
    );
  }
  if (modelHash !== builtInModel().hash) {
    throw new MelismaError(
      "unknown-model",
      `made with model ${hashToText(modelHash)}, which this release lacks; ${advice}`,
    );
  }
  if (sampleRate < MIN_SAMPLE_RATE_HZ || sampleRate > MAX_SAMPLE_RATE_HZ) {
    throw new MelismaError(
      "limit-exceeded",
      `its sample rate of ${sampleRate} Hz is outside ${MIN_SAMPLE_RATE_HZ} to ${MAX_SAMPLE_RATE_HZ} Hz`,
    );
  }
  return header;
}
