import { unsupported } from "../faults.js";
import type { PcmEncoding, PcmLayout } from "../pcm.js";

/** By bits per sample. */
const INTEGERS: Record<number, PcmEncoding> = { 8: "s8", 16: "s16", 24: "s24", 32: "s32" };
const FLOATS: Record<number, PcmEncoding> = { 32: "f32", 64: "f64" };
/** QuickTime's types that give the encoding by their name. */
const NAMED_ENCODINGS = new Map<string, PcmEncoding>([
  ["raw ", "u8"],
  ["in24", "s24"],
  ["in32", "s32"],
  ["fl32", "f32"],
  ["fl64", "f64"],
  ["alaw", "a-law"],
  ["ulaw", "mu-law"],
]);
/** Core Audio's format flags, in an "lpcm" entry. */
const [IS_FLOAT, IS_BIG_ENDIAN, IS_SIGNED] = [1, 2, 4];

/** How a sample entry stores plain samples, as cameras write them. Undefined for any other codec. */
export function readPcmEntry(
  type: string,
  body: Buffer,
  findBox: (type: string) => Buffer | undefined,
): Omit<PcmLayout, "channelCount"> | undefined {
  const ofDepth = (bits: number, isFloat = false): PcmEncoding => {
    const encoding = (isFloat ? FLOATS : INTEGERS)[bits];
    if (encoding === undefined) throw unsupported(`MP4 holding ${JSON.stringify(type)} at ${bits} bits`);
    return encoding;
  };
  const named = NAMED_ENCODINGS.get(type);
  if (named !== undefined) return { encoding: named, isLittleEndian: findBox("enda")?.readUInt16BE() === 1 };
  if (type === "twos" || type === "sowt") {
    return { encoding: ofDepth(body.readUInt16BE(18)), isLittleEndian: type === "sowt" };
  }
  if (type === "lpcm") {
    const flags = body.readUInt32BE(52);
    const encoding = ofDepth(body.readUInt32BE(48), (flags & IS_FLOAT) !== 0);
    const isUnsigned = encoding === "s8" && (flags & IS_SIGNED) === 0;
    return { encoding: isUnsigned ? "u8" : encoding, isLittleEndian: (flags & IS_BIG_ENDIAN) === 0 };
  }
  return undefined;
}
