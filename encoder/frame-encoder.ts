import type { ParsedPacket } from "../decoder/stream-parser.js";
import { MAX_FRAME_MS } from "../src/clock.js";
import type { Model } from "../src/model/model.js";
import { ANALYSIS_DELAY_HOPS, Analyser } from "./analysis/analyser.js";
import { HOP_MS } from "./analysis/hop.js";
import { Packetiser } from "./packetiser.js";
import { FramePlanner, PLANNING_HOPS } from "./planning/frame-planner.js";
import { type AlignedTarget, PATH_LAG_FRAMES, StatePath } from "./quantising/state-path.js";
import { RateControl } from "./rate-control.js";

/** What a file spends around the frames of a key packet, and on its header and end. */
const KEY_PACKET_BITS = 8 * 19;
const STREAM_BITS = 8 * 34;

export interface FrameEncoderSettings {
  bitsPerSecond: number;
  packetMs: number;
  weightLimit: number;
}

/** The encoder's chain, from hops of audio to packets of frames: analyse, plan, find the state path, quantise. */
export class FrameEncoder {
  readonly delayMs: number;
  readonly #analyser: Analyser;
  readonly #planner: FramePlanner;
  readonly #path: StatePath;
  readonly #packetiser: Packetiser;
  readonly #rate: RateControl;

  constructor(model: Model, { bitsPerSecond, packetMs, weightLimit }: FrameEncoderSettings) {
    this.#analyser = new Analyser(model.layouts[1].noiseHz);
    this.#planner = new FramePlanner(model.layouts);
    this.#path = new StatePath(model);
    this.#packetiser = new Packetiser(model, packetMs, weightLimit);
    this.#rate = new RateControl(bitsPerSecond);
    this.#rate.spend(STREAM_BITS);
    const lookAheadMs = (ANALYSIS_DELAY_HOPS + PLANNING_HOPS + 1) * HOP_MS;
    this.delayMs = lookAheadMs + PATH_LAG_FRAMES * MAX_FRAME_MS + Math.max(packetMs, MAX_FRAME_MS);
  }

  /** Takes a hop of samples, and returns the packets that it completes. No frame starts at or after `endTicks`. */
  push(samples: Float64Array, endTicks = Number.POSITIVE_INFINITY): ParsedPacket[] {
    const hop = this.#analyser.push(samples);
    if (hop) this.#planner.push(hop);
    const packets: ParsedPacket[] = [];
    while (this.#planner.isReady && this.#planner.clockTicks < endTicks) {
      packets.push(...this.#quantise(this.#path.push(this.#planner.next(this.#rate.coarseness, this.#rate.step))));
    }
    return packets;
  }

  /** Takes hops until the frames reach `endTicks`, and returns the remaining packets. */
  end(hops: Iterable<Float64Array>, endTicks: number): ParsedPacket[] {
    const packets: ParsedPacket[] = [];
    for (const samples of hops) {
      if (this.#planner.clockTicks >= endTicks) break;
      packets.push(...this.push(samples, endTicks));
    }
    packets.push(...this.#quantise(this.#path.flush()));
    return this.#packetiser.open ? [...packets, this.#packetiser.open] : packets;
  }

  #quantise(targets: AlignedTarget[]): ParsedPacket[] {
    return targets.flatMap((target) => {
      const { bits, closed } = this.#packetiser.push(target);
      const open = this.#packetiser.open as ParsedPacket;
      if (open.frames.length === 1) this.#rate.spend(open.isKey ? KEY_PACKET_BITS : PACKET_START_BITS);
      this.#rate.spendOnFrame(bits, target);
      return closed ? [closed] : [];
    });
  }
}
const PACKET_START_BITS = 24;
