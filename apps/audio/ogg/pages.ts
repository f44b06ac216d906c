import type { ByteReader } from "../../files/byte-reader.js";
import { checkSize } from "../faults.js";

export interface Page {
  serial: number;
  sequence: number;
  isFirst: boolean;
  isLast: boolean;
  /** The stream's position, in samples, after the last packet that ends here. */
  granule: number;
  /** The sizes of the body's segments. One under 255 ends a packet. */
  lacing: Buffer;
  body: Buffer;
}

const HEADER_BYTES = 27;
const CHECKSUM_OFFSET = 22;

// The CRC-32 polynomial, but not reflected as in the crc-32 package.
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

/** The next page (RFC 3533), or why there is none. */
export async function readPage(reader: ByteReader): Promise<Page | "end" | "cut" | "no page" | "damaged"> {
  const header = await reader.peek(HEADER_BYTES);
  if (header.length === 0) return "end";
  if (!"OggS".startsWith(header.toString("latin1", 0, 4))) return "no page";
  if (header.length < HEADER_BYTES) {
    await reader.skip(header.length);
    return "cut";
  }
  const bodyStart = HEADER_BYTES + header[26];
  const lacing = (await reader.peek(bodyStart)).subarray(HEADER_BYTES);
  const byteCount = lacing.reduce((sum, size) => sum + size, bodyStart);
  const page = await reader.read(byteCount);
  if (page.length < byteCount) return "cut";
  if (pageChecksum(page) !== page.readInt32LE(CHECKSUM_OFFSET)) return "damaged";
  return {
    serial: page.readUInt32LE(14),
    sequence: page.readUInt32LE(18),
    isFirst: (page[5] & 2) !== 0,
    isLast: (page[5] & 4) !== 0,
    granule: Number(page.readBigInt64LE(6)),
    lacing,
    body: page.subarray(bodyStart),
  };
}

/** With zeros in place of the checksum's own field. */
export function pageChecksum(page: Buffer): number {
  let crc = 0;
  for (let i = 0; i < page.length; i++) {
    const byte = i >= CHECKSUM_OFFSET && i < CHECKSUM_OFFSET + 4 ? 0 : page[i];
    crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte];
  }
  return crc;
}

/** Puts the packets of one stream together from its pages. */
export class PacketJoiner {
  #segments: Buffer[] = [];

  /** The packets that end on this page. */
  push({ lacing, body }: Page): Buffer[] {
    const packets: Buffer[] = [];
    let offset = 0;
    for (const size of lacing) {
      this.#segments.push(body.subarray(offset, offset + size));
      offset += size;
      if (size < 255) packets.push(Buffer.concat(this.#segments.splice(0)));
    }
    checkSize(255 * this.#segments.length);
    return packets;
  }
}
