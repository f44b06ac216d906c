import { RealFft } from "../../../src/dsp/real-fft.js";
import { SampleQueue } from "../../../src/dsp/sample-queue.js";
import { INTERPOLATION_REACH, interpolateAt } from "../../../src/dsp/sinc-interpolation.js";
import { type AbsFrame, type Glide, warpedPosition } from "./frame.js";
import { hannAt } from "./window-lobe.js";

/** The inverse transform has at least this many points to a cycle of its highest bin, for the interpolator's sake. */
const POINTS_PER_CYCLE = 3;
/** A glide can make a frame's window this much longer on one side. */
const GLIDE_ROOM = 1.2;
/** A frame adds nothing further than this from its centre. Only a pitch far under hearing would reach so far. */
export const MAX_REACH_SECONDS = 0.15;

/** Where frames follow each other their windows add up to more. Where they stop, the sound fades with them. */
const LEAST_WEIGHT = 0.15;

/** Where a frame goes in the output, and how fast it is read there. */
export interface Placing {
  /** In samples, and not rounded. */
  centre: number;
  speed: number;
  glide: Glide;
}

/** Overlap-add synthesis by inverse FFT. Windows may differ from frame to frame, so it divides by their sum. */
export class OverlapAdd {
  readonly #sum = new SampleQueue(0);
  readonly #weights = new SampleQueue(0);
  #wave = new Float64Array(0);
  #nextOutput = 0;

  add({ bins, size, length, binHz }: AbsFrame, { centre, speed, glide }: Placing): void {
    // What the speed would take past half the sample rate is left out.
    const binCount = Math.min(bins.length / 2, Math.ceil(size / 2 / speed));
    const fft = RealFft.atLeast(Math.max(size, POINTS_PER_CYCLE * binCount));
    fft.bins.fill(0, 2 * binCount, fft.size + 2).set(bins.subarray(0, 2 * binCount));
    fft.inverse();
    const half = fft.size / 2;
    if (this.#wave.length < fft.size + INTERPOLATION_REACH) this.#wave = new Float64Array(2 * fft.size);
    const wave = this.#wave;
    wave.set(fft.samples.subarray(half));
    wave.set(fft.samples.subarray(0, half), half);

    const reach = length / 2;
    const room = Math.min((GLIDE_ROOM * reach) / speed, MAX_REACH_SECONDS * binHz * size);
    const first = Math.max(this.#nextOutput, Math.ceil(centre - room));
    const end = Math.ceil(centre + room);
    this.#sum.reserve(end);
    this.#weights.reserve(end);
    const [sum, weights] = [this.#sum.from(first), this.#weights.from(first)];
    const pointsPerSample = fft.size / size;
    for (let n = 0; n < end - first; n++) {
      const position = speed * warpedPosition(glide, first + n - centre);
      if (Math.abs(position) >= reach) continue;
      const window = hannAt(position / reach);
      sum[n] += (window * interpolateAt(wave, half + pointsPerSample * position)) / size;
      weights[n] += window * window;
    }
  }

  /** The samples before number `end`. Later frames leave them out. */
  take(end: number): Float32Array {
    const samples = new Float32Array(Math.max(0, Math.floor(end) - this.#nextOutput));
    const [sum, weights] = [this.#sum, this.#weights].map((queue) => {
      queue.reserve(this.#nextOutput + samples.length);
      queue.release(this.#nextOutput + samples.length);
      return queue.from(this.#nextOutput);
    });
    for (let n = 0; n < samples.length; n++) samples[n] = sum[n] / Math.max(LEAST_WEIGHT, weights[n]);
    this.#nextOutput += samples.length;
    return samples;
  }
}
