type Samples = Float32Array | Float64Array;

/** A sliding window on an endless signal, addressed by absolute sample number. Unwritten samples are zero. */
export class SampleQueue<Data extends Samples = Float64Array<ArrayBuffer>> {
  /** Sample number n is at `data[n − start]`. Both may change in `reserve`. */
  data: Data;
  start: number;
  readonly #Kind: new (
    length: number,
  ) => Data;
  #keepFrom: number;

  constructor(start: number, Kind?: new (length: number) => Data) {
    this.#Kind = Kind ?? (Float64Array as never);
    this.data = new this.#Kind(4096);
    this.start = start;
    this.#keepFrom = start;
  }

  /** Makes room for every sample before number `end`. */
  reserve(end: number): void {
    if (end - this.start <= this.data.length) return;
    const kept = this.data.subarray(Math.min(this.#keepFrom - this.start, this.data.length));
    const needed = end - this.#keepFrom;
    if (2 * needed > this.data.length) this.data = new this.#Kind(4 * needed);
    this.data.set(kept);
    this.data.fill(0, kept.length);
    this.start = this.#keepFrom;
  }

  /** A view that starts at sample number `first`, good until the next `reserve`. */
  from(first: number): Data {
    return this.data.subarray(first - this.start) as Data;
  }

  write(at: number, samples: ArrayLike<number>): void {
    this.reserve(at + samples.length);
    this.data.set(samples, at - this.start);
  }

  /** Lets go of the samples before number `sample`. */
  release(sample: number): void {
    this.#keepFrom = Math.max(this.#keepFrom, sample);
  }
}
