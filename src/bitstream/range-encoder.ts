import type { FrequencyTable } from "./frequency-table.js";
import { RANGE_BOTTOM, RANGE_TOP, TOTAL_FREQUENCY } from "./frequency-table.js";

/** A byte-wise range coder in 32-bit integer arithmetic. */
export class RangeEncoder {
  readonly #bytes: number[] = [];
  #low = 0;
  #range = RANGE_TOP;

  symbol(table: FrequencyTable, row: number, symbol: number): void {
    const unit = Math.floor(this.#range / TOTAL_FREQUENCY);
    this.#narrow(unit * table.below(row, symbol), unit * table.frequency(row, symbol));
  }

  /** Up to 16 bits, all values equally likely. */
  bits(count: number, value: number): void {
    const unit = Math.floor(this.#range / (1 << count));
    this.#narrow(unit * value, unit);
  }

  /** The fewest bytes that a decoder, which reads zeros after them, takes for the same symbols. */
  finish(): Uint8Array {
    const toTop = (RANGE_TOP - this.#low) % RANGE_TOP;
    const toByte = (RANGE_TOP - this.#low) % RANGE_BOTTOM;
    this.#narrow(toTop < this.#range ? toTop : toByte, RANGE_BOTTOM - 1);
    while (this.#bytes.at(-1) === 0) this.#bytes.pop();
    return Uint8Array.from(this.#bytes);
  }

  #narrow(offset: number, range: number): void {
    const bytes = this.#bytes;
    this.#low += offset;
    this.#range = range;
    if (this.#low >= RANGE_TOP) {
      this.#low -= RANGE_TOP;
      for (let i = bytes.length - 1; ++bytes[i] === 256; i--) bytes[i] = 0;
    }
    while (this.#range < RANGE_BOTTOM) {
      bytes.push(Math.floor(this.#low / RANGE_BOTTOM));
      this.#low = (this.#low % RANGE_BOTTOM) * 256;
      this.#range *= 256;
    }
  }
}
