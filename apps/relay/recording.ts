import { type FileHandle, open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { Start } from "../../src/bitstream/link-message.js";
import type { End, Packet } from "../../src/bitstream/message.js";
import { Recorder } from "../../src/bitstream/recorder.js";
import type { Context } from "./context.js";

/** A disk that is this far behind is given up: over half an hour at 3 kb/s. */
const MAX_UNWRITTEN_BYTES = 1_000_000;
/** Nobody waits longer for a file to be closed. */
const CLOSING_MS = 5000;

/** One performance on its way to a file. Each packet is written as it comes. Failures are logged, and never thrown. */
export class Recording {
  readonly #context: Context;
  readonly #onClosed: () => void;
  /** Undefined once nothing more is to be added. */
  #recorder: Recorder | undefined;
  #file: FileHandle | undefined;
  #queue: Promise<void> = Promise.resolve();
  #closing: Promise<void> | undefined;
  #unwrittenBytes = 0;
  #hasFailed = false;
  #damagedCount = 0;
  #path: string;

  /** `stem` is the path without its extension. */
  constructor(stem: string, { header, tags }: Start, context: Context, onClosed: () => void) {
    this.#context = context;
    this.#onClosed = onClosed;
    this.#path = `${stem}.mlm`;
    try {
      this.#recorder = new Recorder(header, tags);
      this.#enqueue(() => this.#create(stem));
    } catch (error) {
      this.#fail(error);
    }
  }

  add(packet: Packet): void {
    try {
      if (this.#recorder) this.#write(this.#recorder.add(packet));
    } catch {
      this.#damagedCount++;
    }
  }

  /** Without the sender's `end`, the file stops at the last packet, and is whole all the same. */
  end(end?: End): Promise<void> {
    this.#closing ??= Promise.race([this.#close(end), sleep(CLOSING_MS, undefined, { ref: false })]);
    return this.#closing;
  }

  async #close(end?: End): Promise<void> {
    const recorder = this.#recorder;
    this.#recorder = undefined;
    try {
      if (recorder) this.#write(recorder.end(end));
    } catch {
      this.#damagedCount++;
      if (recorder) this.#write(recorder.end());
    }
    this.#enqueue(async () => this.#file?.sync());
    await this.#queue;
    await this.#file?.close().catch((error) => this.#fail(error));
    if (!this.#hasFailed) {
      this.#context.metrics.recordings.inc({ outcome: "saved" });
      this.#context.log.info({ file: this.#path, damagedPacketCount: this.#damagedCount }, "recording saved");
    }
    this.#onClosed();
  }

  async #create(stem: string): Promise<void> {
    for (let copy = 2; !this.#file; copy++) {
      try {
        this.#file = await open(this.#path, "ax");
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
        this.#path = `${stem}-${copy}.mlm`;
      }
    }
  }

  #write(bytes: Uint8Array): void {
    this.#unwrittenBytes += bytes.length;
    if (this.#unwrittenBytes > MAX_UNWRITTEN_BYTES) this.#fail(new Error("the disk does not keep up"));
    this.#enqueue(async () => {
      await this.#file?.appendFile(bytes);
      this.#unwrittenBytes -= bytes.length;
    });
  }

  #enqueue(step: () => Promise<void>): void {
    this.#queue = this.#queue.then(() => (this.#hasFailed ? undefined : step())).catch((error) => this.#fail(error));
  }

  #fail(error: unknown): void {
    if (this.#hasFailed) return;
    this.#hasFailed = true;
    this.#recorder = undefined;
    this.#context.metrics.recordings.inc({ outcome: "failed" });
    this.#context.log.error({ file: this.#path, error: (error as Error).message }, "recording failed");
  }
}
