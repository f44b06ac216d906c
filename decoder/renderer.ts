import { joinChunks } from "../src/bitstream/join-chunks.js";
import type { FramePacket } from "../src/frame.js";
import type { Model } from "../src/model/model.js";
import { FrameReconstructor } from "./frame-reconstructor.js";
import { Synthesiser } from "./synthesis/synthesiser.js";

/** Turns packets of frames into audio at the codec's rate. */
export class Renderer {
  readonly #reconstructor: FrameReconstructor;
  readonly #synthesiser = new Synthesiser();

  constructor(model: Model) {
    this.#reconstructor = new FrameReconstructor(model);
  }

  push(packet: FramePacket): Float32Array {
    this.#reconstructor.beginPacket(packet);
    const pieces = packet.frames.map((frame) => {
      this.#synthesiser.push(this.#reconstructor.next(frame));
      return this.#synthesiser.take();
    });
    return joinChunks(Float32Array, pieces);
  }

  /** The rest, up to the end of the last frame. */
  end(): Float32Array {
    this.#synthesiser.finish();
    return this.#synthesiser.take();
  }
}
