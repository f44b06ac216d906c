/** Lays out whole numbers one after another, each given with its size in bytes. */
export function littleEndian(...fields: [byteCount: 2 | 4 | 8, value: number][]): Buffer {
  return Buffer.concat(
    fields.map(([byteCount, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, byteCount);
    }),
  );
}

export function chunkHeader(id: string, size: number): Buffer {
  return Buffer.concat([Buffer.from(id), littleEndian([4, size])]);
}

/** A whole chunk, padded to an even length. */
export function riffChunk(id: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([chunkHeader(id, body.length), body, Buffer.alloc(body.length % 2)]);
}
