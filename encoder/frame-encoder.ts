import { MAX_FRAME_MS } from "../src/clock.js";
import type { TimedPacket } from "../src/frame.js";
import { MAX_BLOCK_MS } from "../src/frame.js";
import type { Model } from "../src/model/model.js";
import { STEP_COUNT } from "../src/model/steps.js";
import { ANALYSIS_DELAY_HOPS, Analyser } from "./analysis/analyser.js";
import { HOP_MS } from "./analysis/hop.js";
import { bitBudget } from "./bit-budget.js";
import { Packetiser } from "./packetiser.js";
import { FramePlanner, PLANNING_HOPS } from "./planning/frame-planner.js";
import { type AlignedTarget, PATH_LAG_FRAMES, StatePath } from "./quantising/state-path.js";
import { RateControl } from "./rate-control.js";
import { WaveEncoder } from "./wave/wave-encoder.js";

/** What a file spends on its header, end and index, and around the frames of a key packet; and what any packet starts with. */
const STREAM_BITS = 8 * 45;
const KEY_PACKET_BITS = 8 * 19;
const PACKET_START_BITS = 24;

/** Typical singing takes 3 kb/s at this coarseness, and half as much this many steps coarser. */
const TYPICAL_COARSENESS = 11.4;
const STEPS_PER_HALVING = 3.4;
/** Beyond the last step, bits can still be made dearer. */
const MAX_COARSENESS = STEP_COUNT + 8;
/** Silence gets no finer than this, however many bits are to spare. */
const SILENT_COARSENESS = 22;
/** The step follows the coarseness only when it is this far off, since each change costs bits. */
const STEP_HYSTERESIS = 0.75;

export interface FrameEncoderSettings {
  bitsPerSecond: number;
  packetMs: number;
  weightLimit: number;
}

/** The encoder's chain, from hops of audio to packets: analyse, plan, find the state path, quantise, add waves. */
export class FrameEncoder {
  readonly delayMs: number;
  readonly #analyser: Analyser;
  readonly #planner: FramePlanner;
  readonly #path: StatePath;
  readonly #packetiser: Packetiser;
  readonly #rate: RateControl;
  readonly #waves: WaveEncoder | undefined;
  /** Packets that have all their frames. They may still wait for wave weights. */
  readonly #closed: TimedPacket[] = [];
  #step = -1;

  constructor(model: Model, { bitsPerSecond, packetMs, weightLimit }: FrameEncoderSettings) {
    const { voiceBitsPerSecond, waveBitsPerSecond, waveformShare } = bitBudget(bitsPerSecond, weightLimit);
    this.#analyser = new Analyser(model.layouts[1].noiseHz);
    this.#planner = new FramePlanner(model.layouts);
    this.#path = new StatePath(model);
    this.#packetiser = new Packetiser(model, packetMs, weightLimit);
    this.#rate = new RateControl(voiceBitsPerSecond, TYPICAL_COARSENESS, STEPS_PER_HALVING, MAX_COARSENESS);
    this.#rate.spend(STREAM_BITS);
    if (waveBitsPerSecond > 0) this.#waves = new WaveEncoder(model, waveBitsPerSecond, waveformShare);
    const lookAheadMs = (ANALYSIS_DELAY_HOPS + PLANNING_HOPS + 1) * HOP_MS + PATH_LAG_FRAMES * MAX_FRAME_MS;
    this.delayMs = lookAheadMs + Math.max(packetMs, MAX_FRAME_MS) + (this.#waves ? MAX_BLOCK_MS : 0);
  }

  setBitrate(bitsPerSecond: number): void {
    this.#rate.setBitrate(bitsPerSecond);
  }

  /** Takes a hop of samples, and returns the packets that it completes. */
  push(samples: Float64Array): TimedPacket[] {
    this.#take(samples, Number.POSITIVE_INFINITY);
    const waiting = this.#closed.findIndex((packet) => this.#waves && !this.#waves.hasFinished(packet));
    return this.#closed.splice(0, waiting < 0 ? this.#closed.length : waiting);
  }

  /** Takes hops until the frames reach `endTicks`, and returns the remaining packets. */
  end(hops: Iterable<Float64Array>, endTicks: number): TimedPacket[] {
    for (const samples of hops) {
      if (this.#planner.clockTicks >= endTicks) break;
      this.#take(samples, endTicks);
    }
    for (const target of this.#path.flush()) this.#quantise(target);
    this.#waves?.end();
    return this.#packetiser.open ? [...this.#closed, this.#packetiser.open] : [];
  }

  #take(samples: Float64Array, endTicks: number): void {
    this.#waves?.pushSamples(samples);
    const hop = this.#analyser.push(samples);
    if (hop) this.#planner.push(hop);
    while (this.#planner.isReady && this.#planner.clockTicks < endTicks) {
      const coarseness = Math.max(this.#rate.coarseness, this.#planner.isSilent ? SILENT_COARSENESS : 0);
      if (Math.abs(coarseness - this.#step) > STEP_HYSTERESIS)
        this.#step = Math.min(STEP_COUNT - 1, Math.round(coarseness));
      for (const target of this.#path.push(this.#planner.next(coarseness, this.#step))) this.#quantise(target);
    }
  }

  #quantise(target: AlignedTarget): void {
    const { bits, sound, closed } = this.#packetiser.push(target, this.#waves?.roomTicks(target));
    const packet = this.#packetiser.open as TimedPacket;
    if (closed) this.#closed.push(closed);
    if (packet.frames.length === 1) this.#rate.spend(packet.isKey ? KEY_PACKET_BITS : PACKET_START_BITS);
    this.#rate.spendOver(bits, target.lengthTicks, target.coarseness, target.referenceDb - target.spectrum.gainDb);
    this.#waves?.pushFrame(sound, packet, target.referenceDb);
  }
}
