import FFT from "fft.js";
import { powerOfTwoAtLeast } from "./scales.js";

const bySize = new Map<number, RealFft>();

/** The Fourier transform of a real signal whose length is a power of two. It holds nothing between calls. */
export class RealFft {
  readonly size: number;
  /** Bins 0 to size / 2 as (real, imaginary) pairs: the result of `forward`, and the input of `inverse`. */
  readonly bins: Float64Array;
  /** The input of `forward`, and the result of `inverse`. */
  readonly samples: Float64Array;
  readonly #fft: FFT;

  /** The shared transform of the smallest size that is at least `minSize`. Read its result before the next use. */
  static atLeast(minSize: number): RealFft {
    const size = powerOfTwoAtLeast(Math.max(16, minSize));
    let fft = bySize.get(size);
    if (!fft) {
      fft = new RealFft(size);
      bySize.set(size, fft);
    }
    return fft;
  }

  private constructor(size: number) {
    this.size = size;
    this.bins = new Float64Array(2 * size);
    this.samples = new Float64Array(size);
    this.#fft = new FFT(size);
  }

  /** bins[k] = Σ samples[n] e^(−2πikn / size). */
  forward(): void {
    this.#fft.realTransform(this.bins, this.samples);
  }

  /** samples[n] = Σ bins[k] e^(2πikn / size) over all `size` bins, the upper ones mirrored. Overwrites `bins`. */
  inverse(): void {
    // Real minus imaginary part is the Hartley transform, which is its own inverse; so a forward pass does the job.
    this.#toHartley();
    this.forward();
    this.#toHartley();
  }

  #toHartley(): void {
    const { size, bins, samples } = this;
    samples[0] = bins[0];
    samples[size / 2] = bins[size];
    for (let k = 1; k < size / 2; k++) {
      samples[k] = bins[2 * k] - bins[2 * k + 1];
      samples[size - k] = bins[2 * k] + bins[2 * k + 1];
    }
  }
}
