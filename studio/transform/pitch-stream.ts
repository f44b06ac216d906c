import { HOP_MS, LEAD_HOPS } from "../../encoder/analysis/hop.js";
import { InputStage } from "../../encoder/input/input-stage.js";
import { PitchTracker } from "../../encoder/pitch/pitch-tracker.js";

/** The encoder's pitch track of one recording, which may come in pieces: a pitch for each hop from the first, or 0. */
export class PitchStream {
  readonly #sampleRate: number;
  readonly #input: InputStage;
  readonly #tracker = new PitchTracker();
  #hop = -LEAD_HOPS - this.#tracker.delayHops;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
    this.#input = new InputStage(sampleRate);
  }

  push(samples: Float32Array): number[] {
    return this.#track(this.#input.push(samples), Number.POSITIVE_INFINITY);
  }

  /** The rest, up to the first hop that is not before the end. */
  end(): number[] {
    return this.#track(this.#input.end(), Math.ceil((1000 * this.#input.sampleCount) / this.#sampleRate / HOP_MS));
  }

  #track(hops: Iterable<Float64Array>, lastHop: number): number[] {
    const pitchesHz: number[] = [];
    for (const samples of hops) {
      const pitchHz = this.#tracker.push(samples);
      if (++this.#hop >= 0) pitchesHz.push(pitchHz);
      if (this.#hop >= lastHop) break;
    }
    return pitchesHz;
  }
}
