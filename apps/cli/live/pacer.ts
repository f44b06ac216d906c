/** A pipe that can fill this much at once holds a whole file. It is more than a live one gathers while we connect. */
const FILE_AHEAD_MS = 12_000;
const READ_AHEAD_MS = FILE_AHEAD_MS + 3000;
/** A live source's clock may run this much faster than ours. */
const CLOCK_TOLERANCE = 0.01;
const LONGEST_SLEEP_MS = 20;

/** Something to send once the performance has reached `dueMs`. */
export interface Timed {
  dueMs: number;
}

/**
 * Hands items on in real time, by one reckoning from the start, so that nothing drifts.
 *
 * A live pipe sets its own pace, and must not be held to ours: what it gathered at the start, or gains by a fast clock,
 * would be delay for good. It is told from a file in a pipe by never having much to give. While that is so, time spent
 * holding an item counts double, until nothing needs holding.
 */
export async function* paced<Item extends Timed>(
  items: AsyncIterable<Item>,
  mayBeLive: boolean,
  stop: AbortSignal,
): AsyncGenerator<Item> {
  const source = new ReadAhead(items, stop);
  let startMs: number | undefined;
  let gainedMs = 0;
  for (let item = await source.take(); item; item = await source.take()) {
    startMs ??= performance.now();
    // At least one sleep, so that a sender that is behind still reads its socket and hears Ctrl-C.
    do {
      const beforeMs = performance.now() - startMs;
      await sleep(Math.min(LONGEST_SLEEP_MS, item.dueMs - gainedMs - beforeMs));
      const elapsedMs = performance.now() - startMs;
      if (mayBeLive && source.isHungry && item.dueMs - gainedMs > beforeMs) {
        gainedMs = Math.min(gainedMs + elapsedMs - beforeMs, FILE_AHEAD_MS + CLOCK_TOLERANCE * elapsedMs);
      }
      if (stop.aborted) return;
    } while (performance.now() - startMs + gainedMs < item.dueMs);
    yield item;
  }
}

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => (ms > 0 ? setTimeout(resolve, Math.ceil(ms)) : setImmediate(resolve)));
}

/** Keeps reading a source, up to `READ_AHEAD_MS` beyond what has been taken. */
class ReadAhead<Item extends Timed> {
  readonly #stop: AbortSignal;
  readonly #queue: Item[] = [];
  #outcome: { error?: unknown } | undefined;
  /** The reader waits only on a full queue and the taker on an empty one, so one slot serves both. */
  #wake = (): void => {};

  constructor(items: AsyncIterable<Item>, stop: AbortSignal) {
    this.#stop = stop;
    stop.addEventListener("abort", () => this.#wake(), { once: true });
    void this.#read(items);
  }

  /** Whether the source is open, and has little to give. */
  get isHungry(): boolean {
    return !this.#outcome && this.#aheadMs < FILE_AHEAD_MS;
  }

  /** Undefined at the end, or once stopped. The source's error comes after all that it gave. */
  async take(): Promise<Item | undefined> {
    while (this.#queue.length === 0 && !this.#outcome && !this.#stop.aborted) await this.#change();
    if (this.#stop.aborted) return undefined;
    if (this.#queue.length === 0 && this.#outcome?.error) throw this.#outcome.error;
    this.#wake();
    return this.#queue.shift();
  }

  get #aheadMs(): number {
    return (this.#queue.at(-1)?.dueMs ?? 0) - (this.#queue[0]?.dueMs ?? 0);
  }

  #change(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  async #read(items: AsyncIterable<Item>): Promise<void> {
    try {
      for await (const item of items) {
        this.#queue.push(item);
        this.#wake();
        while (this.#aheadMs >= READ_AHEAD_MS && !this.#stop.aborted) await this.#change();
        if (this.#stop.aborted) break;
      }
      this.#outcome = {};
    } catch (error) {
      this.#outcome = { error };
    }
    this.#wake();
  }
}
