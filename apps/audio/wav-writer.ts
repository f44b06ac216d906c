import { MelismaError } from "../../src/error.js";
import type { ByteSink } from "../files/output-file.js";

const HEADER_BYTES = 44;
const SAMPLE_BYTES = 2;
/** The RIFF size has 32 bits, and counts all but the first 8 bytes. */
const MAX_DATA_BYTES = 0xffffffff - (HEADER_BYTES - 8);

/** Streams mono samples into a 16-bit WAV file. */
export class WavWriter {
  readonly #sink: ByteSink;
  #dataBytes = 0;

  private constructor(sink: ByteSink) {
    this.#sink = sink;
  }

  /** Leaves room for the header, which `end` fills in. */
  static async start(sink: ByteSink): Promise<WavWriter> {
    await sink.write(new Uint8Array(HEADER_BYTES));
    return new WavWriter(sink);
  }

  /** Rounds to the nearest step, and clips at full scale. */
  async write(samples: Float32Array): Promise<void> {
    this.#dataBytes += samples.length * SAMPLE_BYTES;
    if (this.#dataBytes > MAX_DATA_BYTES) {
      throw new MelismaError("limit-exceeded", "is too long for the 4 GB of a WAV file; choose a lower --sample-rate");
    }
    const view = new DataView(new ArrayBuffer(samples.length * SAMPLE_BYTES));
    for (let n = 0; n < samples.length; n++) {
      view.setInt16(n * SAMPLE_BYTES, Math.max(-32768, Math.min(32767, Math.round(samples[n] * 32768))), true);
    }
    await this.#sink.write(new Uint8Array(view.buffer));
  }

  async end(sampleRate: number): Promise<void> {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write("RIFF", 0);
    header.writeUInt32LE(HEADER_BYTES - 8 + this.#dataBytes, 4);
    header.write("WAVEfmt ", 8);
    header.writeUInt32LE(16, 16); // the size of the format chunk
    header.writeUInt16LE(1, 20); // integer PCM
    header.writeUInt16LE(1, 22); // channels
    header.writeUInt32LE(sampleRate, 24);
    header.writeUInt32LE(sampleRate * SAMPLE_BYTES, 28);
    header.writeUInt16LE(SAMPLE_BYTES, 32);
    header.writeUInt16LE(8 * SAMPLE_BYTES, 34);
    header.write("data", 36);
    header.writeUInt32LE(this.#dataBytes, 40);
    await this.#sink.write(header, 0);
  }
}
