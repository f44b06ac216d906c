/** A token bucket: `perSecond` on average, and `burst` at once. */
export class Allowance {
  readonly #perSecond: number;
  readonly #burst: number;
  #left: number;
  #spentAtMs = performance.now();

  constructor(perSecond: number, burst: number) {
    this.#perSecond = perSecond;
    this.#burst = burst;
    this.#left = burst;
  }

  /** Returns false if that was more than is allowed. */
  spend(amount: number): boolean {
    const nowMs = performance.now();
    this.#left = Math.min(this.#burst, this.#left + (this.#perSecond * (nowMs - this.#spentAtMs)) / 1000) - amount;
    this.#spentAtMs = nowMs;
    return this.#left >= 0;
  }
}
