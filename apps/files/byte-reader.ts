/** Reads a stream of chunks by counts of bytes. It only goes forwards, so a pipe serves as well as a file. */
export class ByteReader {
  /** Bytes consumed so far. */
  position = 0;
  readonly #chunks: AsyncIterator<Buffer>;
  #pending: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterable<Buffer>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next `count` bytes, fewer only at the end, without consuming them. */
  async peek(count: number): Promise<Buffer> {
    while (this.#pending.length < count) {
      const { done, value } = await this.#chunks.next();
      if (done) break;
      this.#pending = this.#pending.length === 0 ? value : Buffer.concat([this.#pending, value]);
    }
    return this.#pending.subarray(0, count);
  }

  /** The next `count` bytes, fewer only at the end. */
  async read(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.#pending = this.#pending.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** The next `count` bytes, or all that are left, in pieces of `pieceBytes`; only the last may be shorter. */
  async *pieces(pieceBytes: number, count = Number.POSITIVE_INFINITY): AsyncGenerator<Buffer> {
    const end = this.position + count;
    while (this.position < end) {
      const piece = await this.read(Math.min(pieceBytes, end - this.position));
      if (piece.length === 0) return;
      yield piece;
    }
  }

  /** Passes over `count` bytes without holding them. */
  async skip(count: number): Promise<void> {
    for await (const _piece of this.pieces(1 << 16, count));
  }
}
