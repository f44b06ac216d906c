import { ByteReader } from "./byte-reader.js";

/** Tells how much of a file has been read, even by a format that makes readers of its own, as MP4 does. */
export class ReadMeter {
  /** To be read in place of the one given. */
  readonly reader: ByteReader;
  #lastRead = 0;
  #startPosition: number | undefined;

  constructor(reader: ByteReader) {
    const { file } = reader;
    this.reader = reader;
    if (!file) return;
    this.reader = new ByteReader({
      size: file.size,
      readAt: (position, count) => {
        this.#lastRead = position;
        return file.readAt(position, count);
      },
    });
  }

  /** Of what was left at the first call. A pipe has no size, and gives 0. */
  share(): number {
    const { file, position } = this.reader;
    if (!file) return 0;
    const reached = Math.max(position, this.#lastRead);
    this.#startPosition ??= reached;
    return (reached - this.#startPosition) / Math.max(1, file.size - this.#startPosition);
  }
}
