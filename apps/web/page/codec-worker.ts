import { MelismaError } from "../../../src/error.js";
import type { Command, Job, Report, Sound } from "../messages.js";

interface Options {
  /** Ends the Worker, and rejects `done` if it is still open. */
  signal: AbortSignal;
  transfer?: Transferable[];
  onReport?(report: Report): void;
}

/** A job, in a Worker of its own that lasts until the signal. */
export class CodecWorker {
  readonly done: Promise<Sound | undefined>;
  readonly #worker: Worker;

  constructor(job: Job, { signal, transfer = [], onReport }: Options) {
    signal.throwIfAborted();
    const worker = new Worker(new URL("worker.js", import.meta.url));
    this.#worker = worker;
    this.done = new Promise((resolve, reject) => {
      worker.onmessage = ({ data }: MessageEvent<Report>) => {
        if (data.type === "done") resolve(data.sound);
        else if (data.type !== "failed") onReport?.(data);
        else reject(data.code ? new MelismaError(data.code, data.message) : new Error(data.message));
      };
      worker.onerror = ({ message }) => reject(new Error(message ?? "the codec could not be loaded from the relay"));
      signal.addEventListener("abort", () => {
        worker.terminate();
        reject(signal.reason);
      });
    });
    worker.postMessage(job, transfer);
  }

  tell(command: Command): void {
    this.#worker.postMessage(command);
  }
}

/** Runs a job on a whole recording. */
export async function makeSound(job: Job, options: Options): Promise<Sound> {
  const finished = new AbortController();
  try {
    const signal = AbortSignal.any([options.signal, finished.signal]);
    return (await new CodecWorker(job, { ...options, signal }).done) as Sound;
  } finally {
    finished.abort();
  }
}
