/** Bytes that can be read in any order. */
export interface SeekableFile {
  readonly size: number;
  /** Fewer than `count` only at the end. */
  readAt(position: number, count: number): Promise<Buffer>;
}

const CHUNK_BYTES = 1 << 16;
const EMPTY = Buffer.alloc(0);

/** Reads a file or a pipe by counts of bytes. It only goes forwards, and never waits for more than it is asked for. */
export class ByteReader {
  /** Bytes consumed so far. */
  position: number;
  /** For reading out of order. A pipe has none. */
  readonly file?: SeekableFile;
  readonly #chunks?: AsyncIterator<Buffer>;
  #pending: Buffer = EMPTY;

  constructor(source: SeekableFile | AsyncIterable<Buffer>, position = 0) {
    if ("readAt" in source) this.file = source;
    else this.#chunks = source[Symbol.asyncIterator]();
    this.position = position;
  }

  /** All that has arrived, without consuming it: at least `leastCount` bytes, fewer only at the end. */
  async peekArrived(leastCount: number): Promise<Buffer> {
    if (this.#pending.length >= leastCount) return this.#pending;
    const chunks = this.#pending.length === 0 ? [] : [this.#pending];
    for (let count = this.#pending.length; count < leastCount; ) {
      const chunk = await this.#nextChunk(this.position + count);
      if (chunk === undefined) break;
      chunks.push(chunk);
      count += chunk.length;
    }
    this.#pending = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    return this.#pending;
  }

  /** The next `count` bytes, fewer only at the end, without consuming them. */
  async peek(count: number): Promise<Buffer> {
    return (await this.peekArrived(count)).subarray(0, count);
  }

  /** Likewise as Latin-1, for matching signatures. */
  async peekText(count: number): Promise<string> {
    return (await this.peek(count)).toString("latin1");
  }

  /** The next `count` bytes, fewer only at the end. */
  async read(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.#pending = this.#pending.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /**
   * The next `count` bytes, or all that are left, as they arrive, in pieces of at most `pieceBytes`. Each but the last
   * is a multiple of `unitBytes`.
   */
  async *pieces(pieceBytes: number, count = Number.POSITIVE_INFINITY, unitBytes = 1): AsyncGenerator<Buffer> {
    const end = this.position + count;
    while (this.position < end) {
      const { length } = await this.peekArrived(Math.min(unitBytes, end - this.position));
      if (length === 0) return;
      const unitCount = Math.max(1, Math.floor(Math.min(length, pieceBytes) / unitBytes));
      yield await this.read(Math.min(unitCount * unitBytes, end - this.position));
    }
  }

  /** Passes over `count` bytes, fewer only at the end, without holding them. */
  async skip(count: number): Promise<void> {
    if (this.file !== undefined && count > this.#pending.length) {
      this.position = Math.max(this.position, Math.min(this.position + count, this.file.size));
      this.#pending = EMPTY;
      return;
    }
    for await (const _piece of this.pieces(CHUNK_BYTES, count));
  }

  async #nextChunk(position: number): Promise<Buffer | undefined> {
    if (this.file === undefined) return (await this.#chunks?.next())?.value;
    const chunk = await this.file.readAt(position, CHUNK_BYTES);
    return chunk.length > 0 ? chunk : undefined;
  }
}
