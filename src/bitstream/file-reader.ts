import { MelismaError } from "../error.js";
import { MAX_MESSAGE_BYTES } from "../limits.js";
import { checksum } from "./checksum.js";
import { CHECKSUM_BYTES, CHECKSUM_TAG } from "./file-record.js";
import { decodeMessage, type Message } from "./message.js";
import { SIGNATURE } from "./signature.js";

const LENGTH_DELIMITED = 2;
const MAX_LENGTH_BYTES = 3;

/** Cuts the bytes of a .mlm file, in chunks of any size, into checked messages. */
export class FileReader {
  /** The bytes taken so far. */
  byteCount = 0;
  /** The start of a record that is not whole yet. */
  readonly #record = new Uint8Array(1 + MAX_LENGTH_BYTES + MAX_MESSAGE_BYTES + CHECKSUM_BYTES);
  #filled = 0;
  /** Known once the record's length field is in. */
  #recordBytes: number | undefined;

  /** Whether the bytes so far stop between two records. */
  get isBetweenRecords(): boolean {
    return this.#filled === 0;
  }

  *push(bytes: Uint8Array): Generator<Message> {
    for (let at = 0; at < bytes.length; ) {
      if (this.byteCount < SIGNATURE.length) {
        if (bytes[at++] !== SIGNATURE[this.byteCount++]) throw new MelismaError("unknown-format", "not a Melisma file");
        continue;
      }
      const piece = bytes.subarray(at, at + (this.#recordBytes === undefined ? 1 : this.#recordBytes - this.#filled));
      this.#record.set(piece, this.#filled);
      this.#filled += piece.length;
      this.byteCount += piece.length;
      at += piece.length;
      this.#recordBytes ??= this.#readLength();
      if (this.#filled === this.#recordBytes) yield this.#takeMessage();
    }
  }

  #readLength(): number | undefined {
    const record = this.#record;
    if ((record[0] & 0x87) !== LENGTH_DELIMITED) throw this.#damaged("does not start as a message");
    const isOpen = this.#filled === 1 || record[this.#filled - 1] >= 0x80;
    if (isOpen && this.#filled <= MAX_LENGTH_BYTES) return undefined;
    let length = 0;
    for (let i = this.#filled - 1; i > 0; i--) length = 128 * length + (record[i] & 0x7f);
    if (isOpen || length > MAX_MESSAGE_BYTES) throw this.#damaged(`claims more than ${MAX_MESSAGE_BYTES} bytes`);
    return this.#filled + length + CHECKSUM_BYTES;
  }

  #takeMessage(): Message {
    const bytes = this.#record.subarray(0, this.#filled - CHECKSUM_BYTES);
    const stored = new DataView(this.#record.buffer).getUint32(bytes.length + 1, true);
    if (this.#record[bytes.length] !== CHECKSUM_TAG || stored !== checksum(bytes))
      throw this.#damaged("fails its checksum");
    this.#filled = 0;
    this.#recordBytes = undefined;
    return decodeMessage(bytes);
  }

  #damaged(cause: string): MelismaError {
    return new MelismaError("damaged", `the record at byte ${this.byteCount - this.#filled} ${cause}`);
  }
}
