import { checkArray, checkInteger, checkNumber, checkOptions, checkSampleRate } from "../src/arguments.js";
import { FileWriter } from "../src/bitstream/file-writer.js";
import { joinChunks } from "../src/bitstream/join-chunks.js";
import { FORMAT_VERSION, type Packet } from "../src/bitstream/message.js";
import { packFrames } from "../src/bitstream/packet-syntax.js";
import { TICKS_PER_SECOND } from "../src/clock.js";
import type { TimedPacket } from "../src/frame.js";
import { MAX_WEIGHTS } from "../src/frame.js";
import { Lifetime } from "../src/lifetime.js";
import {
  DEFAULT_BITRATE_KBPS,
  MAX_BITRATE_KBPS,
  MAX_PACKET_MS,
  MIN_BITRATE_KBPS,
  MIN_PACKET_MS,
} from "../src/limits.js";
import { builtInModel } from "../src/model/built-in-model.js";
import { checkTags, type Tags } from "../src/tags.js";
import { FrameEncoder } from "./frame-encoder.js";
import { InputStage } from "./input/input-stage.js";

export interface EncodeOptions {
  /** Of the samples, in hertz. */
  sampleRate: number;
  /** The average to aim at, from 0.5 to 32. Default 3. */
  bitrateKbps?: number;
  /** The most audio in one packet, from 20 to 2,000. Shorter packets leave sooner and cost more. Default 2,000. */
  packetMs?: number;
  /** At most this many weights a frame, from 0, which sends the state path alone, to 127. By default, no limit. */
  weightLimit?: number;
  /** Text to keep with the recording, such as `{ title: "Ave Maria" }`. Its bytes come on top of the bitrate. */
  tags?: Tags;
}

/** Input is worked through in pieces of this many samples, so that a large chunk needs no large copies. */
const PIECE_SAMPLES = 4096;

/** Turns mono audio, in chunks of any size, into the bytes of a .mlm file. The bytes do not depend on the chunks. */
export class Encoder {
  /** The most audio that can have been pushed before the packet that holds a sample is returned. */
  readonly delayMs: number;
  readonly #lifetime = new Lifetime();
  readonly #sampleRate: number;
  readonly #input: InputStage;
  readonly #frames: FrameEncoder;
  readonly #file: FileWriter;

  constructor(options: EncodeOptions) {
    checkOptions(options, ["sampleRate", "bitrateKbps", "packetMs", "weightLimit", "tags"]);
    const sampleRate = checkSampleRate(options.sampleRate);
    const { bitrateKbps = DEFAULT_BITRATE_KBPS, packetMs = MAX_PACKET_MS, weightLimit = MAX_WEIGHTS } = options;
    const bitsPerSecond = Math.round(
      1000 * checkNumber("bitrateKbps", bitrateKbps, MIN_BITRATE_KBPS, MAX_BITRATE_KBPS),
    );
    checkNumber("packetMs", packetMs, MIN_PACKET_MS, MAX_PACKET_MS);
    checkInteger("weightLimit", weightLimit, 0, MAX_WEIGHTS);
    const { model, hash } = builtInModel();
    this.#sampleRate = sampleRate;
    this.#input = new InputStage(sampleRate);
    this.#frames = new FrameEncoder(model, { bitsPerSecond, packetMs, weightLimit });
    this.delayMs = this.#input.delayMs + this.#frames.delayMs;
    const header = { formatVersion: FORMAT_VERSION, modelHash: hash, sampleRate, bitrate: bitsPerSecond };
    this.#file = new FileWriter(header, checkTags(options.tags === undefined ? {} : options.tags));
  }

  /** How many samples so far were NaN or infinite. They are taken as silence. */
  get nonFiniteSampleCount(): number {
    return this.#input.nonFiniteCount;
  }

  /** Takes the next samples, with full scale at ±1, and returns the next bytes, which may be none. */
  push(samples: Float32Array): Uint8Array<ArrayBuffer> {
    checkArray("samples", samples, "Float32Array");
    return this.#lifetime.run(() => {
      for (let at = 0; at < samples.length; at += PIECE_SAMPLES) {
        for (const hop of this.#input.push(samples.subarray(at, at + PIECE_SAMPLES)))
          this.#write(this.#frames.push(hop));
      }
      return this.#file.take();
    });
  }

  /** Returns the last bytes. */
  end(): Uint8Array<ArrayBuffer> {
    return this.#lifetime.run(() => {
      const { sampleCount } = this.#input;
      const endTicks = (sampleCount * TICKS_PER_SECOND) / this.#sampleRate;
      const packets = this.#frames.end(this.#input.end(), endTicks);
      const last = packets.pop();
      this.#write(packets);
      this.#file.end({ sampleCount, lastPacket: last && pack(last) });
      return this.#file.take();
    }, true);
  }

  #write(packets: TimedPacket[]): void {
    for (const packet of packets) this.#file.add(pack(packet));
  }
}

function pack(packet: TimedPacket): Packet {
  return { startTicks: packet.startTicks, frames: packFrames(builtInModel().model, packet) };
}

/** Encodes a whole mono recording as the bytes of a .mlm file. */
export function encode(samples: Float32Array, options: EncodeOptions): Uint8Array<ArrayBuffer> {
  const encoder = new Encoder(options);
  return joinChunks(Uint8Array, [encoder.push(samples), encoder.end()]);
}
