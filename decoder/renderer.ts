import { joinChunks } from "../src/bitstream/join-chunks.js";
import { CODEC_RATE_HZ } from "../src/clock.js";
import { type FramePacket, MAX_BLOCK_MS } from "../src/frame.js";
import type { FrameSound } from "../src/frame-sound.js";
import type { Model } from "../src/model/model.js";
import { SoundBlock } from "../src/wave/sound-block.js";
import { FrameReconstructor } from "./frame-reconstructor.js";
import { SYNTHESIS_DELAY_SAMPLES, Synthesiser } from "./synthesis/synthesiser.js";
import { WaveLayer } from "./synthesis/wave-layer.js";

/** Turns packets of frames into audio at the codec's rate. */
export class Renderer {
  readonly #reconstructor: FrameReconstructor;
  readonly #synthesiser = new Synthesiser();
  readonly #waves = new WaveLayer();
  #hasWaves = false;
  #clockTicks = 0;
  #last: FrameSound | undefined;

  constructor(model: Model) {
    this.#reconstructor = new FrameReconstructor(model);
  }

  /** The most by which the audio trails the last packet. A block of wave weights waits for the one that it overlaps. */
  get delayMs(): number {
    return (1000 * (SYNTHESIS_DELAY_SAMPLES + 1)) / CODEC_RATE_HZ + (this.#hasWaves ? 2 * MAX_BLOCK_MS : 0);
  }

  push(packet: FramePacket): Float32Array {
    this.#reconstructor.beginPacket(packet);
    const sounds = packet.frames.map((frame) => this.#reconstructor.next(frame));
    this.#queueBlocks(packet, sounds);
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

  #queueBlocks({ blocks, isKey }: FramePacket, sounds: FrameSound[]): void {
    this.#hasWaves = blocks.length > 0;
    if (!this.#hasWaves) this.#waves.endRun();
    let startTicks = this.#clockTicks;
    let first = 0;
    for (const coded of blocks) {
      const block = new SoundBlock(
        startTicks,
        (first > 0 ? sounds[first - 1] : isKey ? undefined : this.#last)?.spectrum,
      );
      for (const sound of sounds.slice(first, first + coded.frameCount)) block.add(sound);
      this.#waves.addBlock(block, coded);
      startTicks += block.ticks;
      first += coded.frameCount;
    }
    for (const { lengthTicks } of sounds) this.#clockTicks += lengthTicks;
    this.#last = sounds.at(-1);
  }
}
