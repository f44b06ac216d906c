import { FileReader } from "../../src/bitstream/file-reader.js";
import { fileRecord } from "../../src/bitstream/file-record.js";
import { joinChunks } from "../../src/bitstream/join-chunks.js";
import { decodeMessage, type Message } from "../../src/bitstream/message.js";
import { SIGNATURE } from "../../src/bitstream/signature.js";

/** The messages of a good file, and where each starts. */
export function recordsOf(bytes: Uint8Array): { offset: number; message: Message }[] {
  return Array.from(new FileReader(true).push(bytes), (item) => {
    if ("fault" in item) throw new Error(`${item.fault} at ${item.offset}`);
    return { offset: item.offset, message: decodeMessage(item.message) };
  });
}

/** Just these messages, with good checksums, whether they make sense or not. */
export function fileOf(...messages: Message[]): Uint8Array {
  return joinChunks(Uint8Array, [SIGNATURE, ...messages.map(fileRecord)]);
}

export function withFlippedBit(bytes: Uint8Array, bit: number): Uint8Array {
  const copy = Uint8Array.from(bytes);
  copy[bit >> 3] ^= 1 << (bit & 7);
  return copy;
}
