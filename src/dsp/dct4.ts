import FFT from "fft.js";

const bySize = new Map<number, Dct4>();

/** The orthonormal type-IV cosine transform, which is its own inverse. It holds nothing between calls. */
export class Dct4 {
  readonly size: number;
  readonly #fft: FFT;
  readonly #twiddles: Float64Array;
  readonly #packed: Float64Array;
  readonly #transformed: Float64Array;

  /** The shared transform of this size, a power of two. */
  static of(size: number): Dct4 {
    let dct = bySize.get(size);
    if (!dct) {
      dct = new Dct4(size);
      bySize.set(size, dct);
    }
    return dct;
  }

  private constructor(size: number) {
    this.size = size;
    this.#fft = new FFT(size / 2);
    this.#packed = new Float64Array(size);
    this.#transformed = new Float64Array(size);
    this.#twiddles = new Float64Array(size);
    const scale = (2 / size) ** 0.25;
    for (let n = 0; n < size / 2; n++) {
      const angle = (-Math.PI * (n + 1 / 8)) / size;
      this.#twiddles[2 * n] = scale * Math.cos(angle);
      this.#twiddles[2 * n + 1] = scale * Math.sin(angle);
    }
  }

  /** In place: values[k] = √(2 / size) Σ values[n] cos(π (n + ½)(k + ½) / size). */
  transform(values: Float64Array): void {
    const size = this.size;
    const twiddles = this.#twiddles;
    const packed = this.#packed;
    const transformed = this.#transformed;
    for (let i = 0; i < size; i += 2) {
      const real = values[i];
      const imag = values[size - 1 - i];
      packed[i] = real * twiddles[i] - imag * twiddles[i + 1];
      packed[i + 1] = real * twiddles[i + 1] + imag * twiddles[i];
    }
    this.#fft.transform(transformed, packed);
    for (let i = 0; i < size; i += 2) {
      const real = transformed[i];
      const imag = transformed[i + 1];
      values[i] = real * twiddles[i] - imag * twiddles[i + 1];
      values[size - 1 - i] = -(real * twiddles[i + 1] + imag * twiddles[i]);
    }
  }
}
