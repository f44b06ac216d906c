import { checksum } from "./checksum.js";
import { encodeMessage, type Message } from "./message.js";

/** The tag of the `checksums` field, and its four bytes. */
export const CHECKSUM_TAG = 0x25;
export const CHECKSUM_BYTES = 5;

/** A message as a file holds it: followed by its checksum. */
export function fileRecord(message: Message): Uint8Array {
  const bytes = encodeMessage(message);
  const record = new Uint8Array(bytes.length + CHECKSUM_BYTES);
  record.set(bytes);
  record[bytes.length] = CHECKSUM_TAG;
  new DataView(record.buffer).setUint32(bytes.length + 1, checksum(bytes), true);
  return record;
}
