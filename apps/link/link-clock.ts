const TICK_MS = 50;
/** A longer time between ticks is the program's own doing, such as a long `push`. */
const MAX_STEP_MS = 250;

/** A clock that all but stands still while the program is too busy to read its socket, so that the link is not blamed. */
export class LinkClock {
  readonly #timer: ReturnType<typeof setInterval>;
  #tickMs = 0;
  #realTickMs = performance.now();

  constructor(onTick: () => void) {
    this.#timer = setInterval(() => {
      this.#tickMs = this.nowMs;
      this.#realTickMs = performance.now();
      onTick();
    }, TICK_MS);
  }

  /** Since it was made. */
  get nowMs(): number {
    return this.#tickMs + Math.min(MAX_STEP_MS, performance.now() - this.#realTickMs);
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
