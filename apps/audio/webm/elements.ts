import type { ByteReader } from "../../files/byte-reader.js";
import { checkSize } from "../faults.js";
import { ID, parseElementHeader, vintBytes } from "./ebml.js";

export interface Element {
  id: number;
  /** Empty for a segment or a cluster, whose children come next. */
  body: Buffer;
}

/** "cut" falls short of a stated size; "abrupt" stops inside an element of a recording that states none. */
export type Ending = "end" | "cut" | "abrupt" | "damaged";

const READ_IDS: number[] = [ID.seekHead, ID.info, ID.tracks, ID.tags, ID.timestamp, ID.simpleBlock, ID.blockGroup];
/** The header, cues, chapters, attachments, voids, checksums, and a cluster's position, forerunner and silent tracks. */
const SKIPPED_IDS = [ID.ebml, 0x1c53bb6b, 0x1043a770, 0x1941a469, 0xec, 0xbf, 0xa7, 0xab, 0x5854];

/** Reads a file as a flat run of elements, so that it does not matter whether segments and clusters state a size. */
export class ElementReader {
  /** Where the body of the segment starts, from which its index counts. */
  segmentStart = 0;
  readonly #reader: ByteReader;
  #segmentEnd: number | undefined;

  constructor(reader: ByteReader) {
    this.#reader = reader;
  }

  async next(): Promise<Element | Ending> {
    const reader = this.#reader;
    for (;;) {
      const [first] = await reader.peek(1);
      if (first === undefined) return reader.position < (this.#segmentEnd ?? 0) ? "cut" : "end";
      // Only another file, joined on, is of interest after the segment.
      if (reader.position === this.#segmentEnd && first !== ID.ebml >> 24) return "end";
      const idBytes = vintBytes(first);
      const headerBytes = idBytes + vintBytes((await reader.peek(idBytes + 1))[idBytes] ?? 0x80);
      const bytes = await reader.read(headerBytes);
      if (bytes.length < headerBytes) return this.#endEarly();
      const header = parseElementHeader(bytes);
      if (header === undefined) return "damaged";

      const { id, size } = header;
      if (id === ID.segment) {
        this.segmentStart = reader.position;
        this.#segmentEnd = size === undefined ? undefined : reader.position + size;
      }
      if (id === ID.segment || id === ID.cluster) return { id, body: Buffer.alloc(0) };
      // Anything unknown may be a block with a broken id, which must not be lost unnoticed.
      if (size === undefined || !(READ_IDS.includes(id) || SKIPPED_IDS.includes(id))) return "damaged";
      const end = reader.position + size;
      if (READ_IDS.includes(id)) {
        checkSize(size);
        const body = await reader.read(size);
        return body.length === size ? { id, body } : this.#endEarly();
      }
      await reader.skip(size);
      if (reader.position < end) return this.#endEarly();
    }
  }

  #endEarly(): Ending {
    return this.#segmentEnd === undefined ? "abrupt" : "cut";
  }
}
