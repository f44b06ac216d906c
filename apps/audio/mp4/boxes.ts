import type { ByteReader } from "../../files/byte-reader.js";
import { checkPartCount, damaged } from "../faults.js";

export interface Box {
  type: string;
  body: Buffer;
}

/** A box of the file's top level, whose body has not been read. */
export interface BoxPlace {
  type: string;
  start: number;
  /** Infinite where the box runs to the end of the file. */
  end: number;
}

/** Reads the head of the next box (ISO/IEC 14496-12, 4.2). Undefined, with nothing read, where there is none. */
export async function readBoxPlace(reader: ByteReader): Promise<BoxPlace | undefined> {
  const start = reader.position;
  const short = await reader.peek(8);
  const headerBytes = short.length === 8 && short.readUInt32BE() === 1 ? 16 : 8;
  const header = await reader.peek(headerBytes);
  if (header.length < headerBytes) return undefined;
  const type = header.toString("latin1", 4, 8);
  const size = (headerBytes === 16 ? readUInt64(header, 8) : header.readUInt32BE()) || Number.POSITIVE_INFINITY;
  if (size < headerBytes || !/^[ -~]{4}$/.test(type)) return undefined;
  await reader.skip(headerBytes);
  return { type, start, end: start + size };
}

export function childrenOf(parent: Buffer | undefined): Box[] {
  const boxes: Box[] = [];
  // QuickTime may end a list with zeros.
  for (let rest = parent; rest !== undefined && rest.length >= 8; ) {
    checkPartCount(boxes.length);
    const isLong = rest.readUInt32BE() === 1;
    const size = isLong ? readUInt64(rest, 8) : rest.readUInt32BE() || rest.length;
    if (size < 8 || size > rest.length) throw damaged("has a broken box");
    boxes.push({ type: rest.toString("latin1", 4, 8), body: rest.subarray(isLong ? 16 : 8, size) });
    rest = rest.subarray(size);
  }
  return boxes;
}

export function findAll(parent: Buffer | undefined, type: string): Buffer[] {
  return childrenOf(parent).flatMap((box) => (box.type === type ? [box.body] : []));
}

/** The body of the first box down this path of types. */
export function find(parent: Buffer | undefined, ...path: string[]): Buffer | undefined {
  return path.reduce((box, type): Buffer | undefined => findAll(box, type)[0], parent);
}

export function need(parent: Buffer | undefined, ...path: string[]): Buffer {
  const box = find(parent, ...path);
  if (box === undefined) throw damaged(`lacks its "${path.at(-1)}" box`);
  return box;
}

export function readUInt64(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64BE(offset));
}

/** The field that follows the two dates of "mvhd", "mdhd" (ticks per second) or "tkhd" (the track's id). */
export function fieldAfterDates(box: Buffer): number {
  return box.readUInt32BE(box[0] === 1 ? 20 : 12);
}
