import type { Packet } from "../../src/bitstream/message.js";
import { TICKS_PER_MS } from "../../src/clock.js";

const WINDOW_MS = 2000;
/** The first reading comes sooner, so that there is something to show. */
const FIRST_WINDOW_MS = 500;

/** Measures the rate of a stream's frames, by the stream's own clock. */
export class BitrateMeter {
  kbps = 0;
  #startTicks: number | undefined;
  #byteCount = 0;

  count({ startTicks, frames }: Packet): void {
    this.#startTicks ??= startTicks;
    const spanMs = (startTicks - this.#startTicks) / TICKS_PER_MS;
    if (spanMs >= (this.kbps === 0 ? FIRST_WINDOW_MS : WINDOW_MS)) {
      this.kbps = (8 * this.#byteCount) / spanMs;
      this.#startTicks = startTicks;
      this.#byteCount = 0;
    }
    this.#byteCount += frames.length;
  }
}
