import { damaged } from "../faults.js";
import { readVint } from "./ebml.js";

export const XIPH_LACING = 1;
const FIXED_LACING = 2;

/** Splits what may be several packets in one block (RFC 9559, section 10.3). The last has the bytes that are left. */
export function unlace(bytes: Buffer, lacing: number): Buffer[] {
  if (lacing === 0) return [bytes];
  const count = bytes.readUInt8(0) + 1;
  const sizes: number[] = [];
  let offset = 1;
  while (sizes.length < count - 1) {
    if (lacing === FIXED_LACING) {
      sizes.push((bytes.length - 1) / count);
    } else if (lacing === XIPH_LACING) {
      let size = 0;
      do size += bytes.readUInt8(offset);
      while (bytes[offset++] === 255);
      sizes.push(size);
    } else {
      // After the first size come differences, offset by half their range.
      const { value, byteCount } = readVint(bytes, offset);
      offset += byteCount;
      sizes.push(sizes.length === 0 ? value : sizes[sizes.length - 1] + value - (2 ** (7 * byteCount - 1) - 1));
    }
  }
  const packets = sizes.map((size) => {
    if (!Number.isInteger(size) || size < 0 || offset + size > bytes.length) throw damaged("has a broken block");
    offset += size;
    return bytes.subarray(offset - size, offset);
  });
  return [...packets, bytes.subarray(offset)];
}
