import type { ByteReader } from "../files/byte-reader.js";
import type { Input } from "./audio-source.js";

const TAG = /^(TAG|ID3|APETAGEX)/;

export async function warnOfTrailer({ reader, warn }: Input): Promise<void> {
  const strayBytes = await skipTrailer(reader);
  if (strayBytes > 0) warn(`${strayBytes} bytes after its audio were left out`);
}

/**
 * Counts the bytes after the audio that nothing explains. Zeros are padding, a lone byte is alignment, and what starts
 * with `metadata` is a tag or a chunk; anything else may be audio that a faulty header leaves out.
 */
export async function skipTrailer(reader: ByteReader, metadata = TAG): Promise<number> {
  if (metadata.test(await reader.peekText(9))) return 0;
  let byteCount = 0;
  let isPadding = true;
  for await (const piece of reader.pieces(1 << 16)) {
    byteCount += piece.length;
    isPadding &&= piece.every((byte) => byte === 0);
  }
  return isPadding || byteCount === 1 ? 0 : byteCount;
}
