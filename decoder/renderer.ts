import { joinChunks } from "../src/bitstream/join-chunks.js";
import { CODEC_RATE_HZ } from "../src/clock.js";
import { type FramePacket, MAX_BLOCK_MS } from "../src/frame.js";
import type { Model } from "../src/model/model.js";
import { BlockGrouper } from "./block-grouper.js";
import { FrameReconstructor } from "./frame-reconstructor.js";
import { SYNTHESIS_DELAY_SAMPLES, Synthesiser } from "./synthesis/synthesiser.js";
import { WaveLayer } from "./synthesis/wave-layer.js";

/** Turns packets of frames into audio at the codec's rate. */
export class Renderer {
  readonly #reconstructor: FrameReconstructor;
  readonly #synthesiser = new Synthesiser();
  readonly #grouper = new BlockGrouper();
  readonly #waves: WaveLayer;
  #hasWaves = false;

  constructor(model: Model) {
    this.#reconstructor = new FrameReconstructor(model);
    this.#waves = new WaveLayer(model.waveCodebook);
  }

  /** The most by which the audio trails the last packet. A block of wave weights waits for the one that it overlaps. */
  get delayMs(): number {
    return (1000 * (SYNTHESIS_DELAY_SAMPLES + 1)) / CODEC_RATE_HZ + (this.#hasWaves ? 2 * MAX_BLOCK_MS : 0);
  }

  push(packet: FramePacket): Float32Array {
    const sounds = this.#reconstructor.packet(packet);
    this.#hasWaves = packet.blocks.length > 0;
    if (!this.#hasWaves) this.#waves.endRun();
    for (const [i, block] of this.#grouper.group(packet, sounds).entries())
      this.#waves.addBlock(block, packet.blocks[i]);
    const pieces = sounds.map((sound) => {
      this.#synthesiser.push(sound);
      return this.#waves.push(this.#synthesiser.take());
    });
    return joinChunks(Float32Array, pieces);
  }

  /** The rest, up to the end of the last frame. */
  end(): Float32Array {
    this.#synthesiser.finish();
    this.#waves.endRun();
    return this.#waves.push(this.#synthesiser.take(), true);
  }
}
