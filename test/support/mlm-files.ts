import { FileReader } from "../../src/bitstream/file-reader.js";
import { decodeMessage, type Message } from "../../src/bitstream/message.js";

export { fileOf } from "../../conformance/make/wire.js";

/** The messages of a good file, and where each starts. */
export function recordsOf(bytes: Uint8Array): { offset: number; message: Message }[] {
  return Array.from(new FileReader(true).push(bytes), (item) => {
    if ("fault" in item) throw new Error(`${item.fault} at ${item.offset}`);
    return { offset: item.offset, message: decodeMessage(item.message) };
  });
}

export function withFlippedBit(bytes: Uint8Array, bit: number): Uint8Array {
  const copy = Uint8Array.from(bytes);
  copy[bit >> 3] ^= 1 << (bit & 7);
  return copy;
}
