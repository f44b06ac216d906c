import { checkPartCount, damaged } from "../faults.js";

/** The elements that we read (RFC 9559). */
export const ID = {
  ebml: 0x1a45dfa3,
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  seek: 0x4dbb,
  seekId: 0x53ab,
  seekPosition: 0x53ac,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  title: 0x7ba9,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  trackNumber: 0xd7,
  trackType: 0x83,
  codecId: 0x86,
  codecPrivate: 0x63a2,
  codecDelay: 0x56aa,
  contentEncodings: 0x6d80,
  audio: 0xe1,
  samplingFrequency: 0xb5,
  channels: 0x9f,
  bitDepth: 0x6264,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  simpleBlock: 0xa3,
  blockGroup: 0xa0,
  block: 0xa1,
  discardPadding: 0x75a2,
  tags: 0x1254c367,
  tag: 0x7373,
  simpleTag: 0x67c8,
  tagName: 0x45a3,
  tagString: 0x4487,
} as const;

export interface ElementHeader {
  id: number;
  /** Undefined where a live recorder could not know it. */
  size: number | undefined;
  byteCount: number;
}

/** The length of the variable-length integer that starts with `byte`; 9 is no valid length. */
export function vintBytes(byte: number): number {
  return Math.clz32(byte) - 23;
}

export function readVint(bytes: Buffer, offset: number): { value: number; byteCount: number } {
  const first = bytes.readUInt8(offset);
  const byteCount = vintBytes(first);
  let value = first & (0xff >> byteCount);
  for (let i = 1; i < byteCount; i++) value = 256 * value + bytes.readUInt8(offset + i);
  return { value, byteCount };
}

/** Undefined if these bytes are no header. */
export function parseElementHeader(bytes: Buffer): ElementHeader | undefined {
  const idBytes = vintBytes(bytes[0]);
  if (idBytes > 4 || !bytes[idBytes]) return undefined;
  const { value, byteCount } = readVint(bytes, idBytes);
  const isUnknown = value === 2 ** (7 * byteCount) - 1;
  return { id: bytes.readUIntBE(0, idBytes), size: isUnknown ? undefined : value, byteCount: idBytes + byteCount };
}

/** The bodies of the children of `parent` that have this id. */
export function findAll(parent: Buffer | undefined, id: number): Buffer[] {
  const found: Buffer[] = [];
  for (let rest = parent, count = 1; rest?.length; count++) {
    checkPartCount(count);
    const header = parseElementHeader(rest);
    const end = header?.size === undefined ? Number.POSITIVE_INFINITY : header.byteCount + header.size;
    if (header === undefined || end > rest.length) throw damaged("has a broken element");
    if (header.id === id) found.push(rest.subarray(header.byteCount, end));
    rest = rest.subarray(end);
  }
  return found;
}

export function find(parent: Buffer | undefined, id: number): Buffer | undefined {
  return findAll(parent, id)[0];
}

export function findInteger(parent: Buffer | undefined, id: number): number | undefined {
  const body = find(parent, id);
  return body && toInteger(body);
}

export function findText(parent: Buffer | undefined, id: number): string | undefined {
  return find(parent, id)?.toString().split("\0", 1)[0];
}

export function toInteger(body: Buffer): number {
  return body.reduce((value, byte) => 256 * value + byte, 0);
}
