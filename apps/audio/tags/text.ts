import { isUtf8 } from "node:buffer";

/** UTF-8 where it is valid, and otherwise what Windows programs write in the West. */
export function decodeText(bytes: Buffer): string {
  // Unless it is told to stream, the decoder of some versions of Node takes Windows-1252 for Latin-1.
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

/** Likewise, up to the first zero. */
export function decodeField(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return decodeText(end < 0 ? bytes : bytes.subarray(0, end));
}
