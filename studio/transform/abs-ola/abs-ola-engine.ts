import { Resampler } from "../../../src/dsp/resampler.js";
import { SampleQueue } from "../../../src/dsp/sample-queue.js";
import type { Engine, EngineSetting } from "../engine.js";
import { AbsOlaLayer } from "./abs-ola-layer.js";
import { UNVOICED_WINDOW_SECONDS } from "./frame-analysis.js";
import type { Refinements } from "./frame-renderer.js";

/** Under any voice lies the room's rumble. It needs a long window, and is stretched but never transposed. */
const RUMBLE_HZ = 50;
const RUMBLE_RATE_HZ = 1000;
const RUMBLE_SECONDS = 0.17;
const FILTER_REACH = (2 * RUMBLE_RATE_HZ) / RUMBLE_HZ;
const LOW_PASS = Float64Array.from({ length: 2 * FILTER_REACH + 1 }, (_, i) => {
  const [n, share] = [i - FILTER_REACH, (2 * RUMBLE_HZ) / RUMBLE_RATE_HZ];
  const sinc = n === 0 ? share : Math.sin(Math.PI * share * n) / (Math.PI * n);
  return sinc * (0.5 + 0.5 * Math.cos((Math.PI * n) / (FILTER_REACH + 1)));
});

/** Adds two signals whose samples arrive at different times. */
class Mixer {
  readonly #sum = new SampleQueue(0, Float32Array);
  readonly #ends = [0, 0];

  /** Returns the samples that now have both parts. */
  push(first: Float32Array, second: Float32Array, secondGain: number): Float32Array {
    const start = Math.min(...this.#ends);
    for (const [i, samples] of [first, second].entries()) {
      this.#sum.reserve(this.#ends[i] + samples.length);
      const sum = this.#sum.from(this.#ends[i]);
      const gain = i === 0 ? 1 : secondGain;
      for (let n = 0; n < samples.length; n++) sum[n] += gain * samples[n];
      this.#ends[i] += samples.length;
    }
    const end = Math.min(...this.#ends);
    this.#sum.release(end);
    return this.#sum.from(start).slice(0, end - start);
  }
}

/** Macon's analysis-by-synthesis, overlap-add model (1996, 2.1.2 and ch. 3), for one voice. */
export class AbsOlaEngine implements Engine {
  readonly #voice: AbsOlaLayer;
  readonly #rumble: AbsOlaLayer;
  readonly #down: Resampler;
  readonly #sourceUp: Resampler;
  readonly #outputUp: Resampler;
  readonly #parting = new Mixer();
  readonly #joining = new Mixer();
  /** At the rumble's rate: what the filter has yet to pass. */
  #unfiltered: number[] = new Array(FILTER_REACH).fill(0);

  constructor(setting: EngineSetting, refinements: Refinements = {}) {
    const { sampleRate, timeline } = setting;
    this.#voice = new AbsOlaLayer({
      ...setting,
      refinements,
      unvoicedSeconds: UNVOICED_WINDOW_SECONDS,
      hasVoice: true,
    });
    this.#rumble = new AbsOlaLayer({
      sampleRate: RUMBLE_RATE_HZ,
      timeline,
      refinements: { phaseRandomisation: false },
      unvoicedSeconds: RUMBLE_SECONDS,
      hasVoice: false,
    });
    this.#down = new Resampler(sampleRate, RUMBLE_RATE_HZ);
    this.#sourceUp = new Resampler(RUMBLE_RATE_HZ, sampleRate);
    this.#outputUp = new Resampler(RUMBLE_RATE_HZ, sampleRate);
  }

  write(samples: Float32Array): void {
    const all = [...this.#unfiltered, ...this.#down.push(samples)];
    const rumble = new Float32Array(Math.max(0, all.length - 2 * FILTER_REACH));
    for (let n = 0; n < rumble.length; n++) rumble[n] = LOW_PASS.reduce((sum, tap, i) => sum + tap * all[n + i], 0);
    this.#unfiltered = all.slice(rumble.length);
    this.#rumble.write(rumble);
    this.#voice.write(this.#parting.push(samples, this.#sourceUp.push(rumble), -1));
  }

  render(sourceSeconds: number): Float32Array {
    const rumble = this.#outputUp.push(this.#rumble.render(sourceSeconds));
    return this.#joining.push(this.#voice.render(sourceSeconds), rumble, 1);
  }
}
