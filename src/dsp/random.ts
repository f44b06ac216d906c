/** A seeded generator (Marsaglia's 32-bit xorshift) in integer arithmetic, so that every engine gives the same run. */
export class Random {
  #state = 1;

  constructor(seed: number) {
    this.reseed(seed);
  }

  /** Starts again. Neighbouring seeds give unrelated runs. */
  reseed(seed: number): void {
    let x = Math.imul(seed + 1, 0x9e3779b1);
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    this.#state = (x ^ (x >>> 13)) | 1;
  }

  /** 32 random bits, as a signed integer. */
  bits(): number {
    this.#state = xorshift(this.#state);
    return this.#state;
  }

  /** The next `count` results of `bits`. */
  fillBits(out: Int32Array, count: number): void {
    let state = this.#state;
    for (let i = 0; i < count; i++) out[i] = state = xorshift(state);
    this.#state = state;
  }

  /** Uniform between `low` and `high`, and never equal to either. */
  uniform(low = 0, high = 1): number {
    return low + ((high - low) * (this.bits() >>> 0)) / 2 ** 32;
  }

  /** Standard normal, by Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}

function xorshift(state: number): number {
  let x = state ^ (state << 13);
  x ^= x >>> 17;
  return x ^ (x << 5);
}
