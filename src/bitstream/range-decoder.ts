import { MelismaError } from "../error.js";
import { type FrequencyTable, RANGE_BOTTOM, RANGE_TOP, TOTAL_FREQUENCY } from "./frequency-table.js";

/** Reads what `RangeEncoder` wrote. Past the last byte it reads zeros. */
export class RangeDecoder {
  readonly #bytes: Uint8Array;
  #position = 0;
  /** How far the coded number lies above the bottom of the range. */
  #offset = 0;
  #range = RANGE_TOP;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    for (let i = 0; i < 4; i++) this.#shiftIn();
  }

  symbol(table: FrequencyTable, row: number): number {
    const unit = Math.floor(this.#range / TOTAL_FREQUENCY);
    const symbol = table.find(row, this.#point(unit, TOTAL_FREQUENCY));
    this.#narrow(unit * table.below(row, symbol), unit * table.frequency(row, symbol));
    return symbol;
  }

  bits(count: number): number {
    const unit = Math.floor(this.#range / (1 << count));
    const value = this.#point(unit, 1 << count);
    this.#narrow(unit * value, unit);
    return value;
  }

  #point(unit: number, total: number): number {
    const point = Math.floor(this.#offset / unit);
    if (point >= total) throw new MelismaError("damaged", "a packet's frames are not a valid range code");
    return point;
  }

  #narrow(offset: number, range: number): void {
    this.#offset -= offset;
    for (this.#range = range; this.#range < RANGE_BOTTOM; this.#range *= 256) this.#shiftIn();
  }

  #shiftIn(): void {
    this.#offset = this.#offset * 256 + (this.#position < this.#bytes.length ? this.#bytes[this.#position++] : 0);
  }
}
