import type { ByteReader } from "../../files/byte-reader.js";
import type { Input } from "../audio-source.js";
import { changesShape, ENDS_ABRUPTLY, formatSeconds } from "../faults.js";
import { skipEndTag } from "../tags/end-tags.js";
import { readId3Tag } from "../tags/id3.js";
import { FRAME_HEADER_BYTES, type FrameHeader, isSameStream, parseFrameHeader } from "./frame-header.js";

/** A sync code is only eleven bits, so a frame met by searching counts only as the first of a run. */
const RUN_FRAMES = 4;
/** How far into a file its first frame is sought: past a frame cut in two, or padding that a tag does not own. */
const MAX_LEADING_BYTES = 1 << 16;

/** Passes over what comes before the first frame, and returns its header. */
export async function findFirstFrame({ reader, warn }: Input): Promise<FrameHeader | undefined> {
  const first = await startOfRun(reader, 2);
  if (first !== undefined) return first;
  const { header, byteCount, isPadding } = await seekRun(reader, MAX_LEADING_BYTES);
  if (header !== undefined && !isPadding) warn(`${byteCount} bytes before its first whole frame were left out`);
  return header;
}

/** The frames of the stream that starts with `first`. Damage is passed with a warning. */
export async function* readFrames(
  input: Input,
  first: FrameHeader,
): AsyncGenerator<{ header: FrameHeader; bytes: Buffer }> {
  const { reader, warn } = input;
  let seconds = 0;
  let gapCount = 0;
  for (;;) {
    const start = await reader.peek(FRAME_HEADER_BYTES);
    if (start.length === 0) break;
    const header = parseFrameHeader(start);
    if (header !== undefined && isSameStream(header, first)) {
      const bytes = await reader.read(header.byteCount);
      if (bytes.length < header.byteCount) {
        warn(ENDS_ABRUPTLY);
        break;
      }
      seconds += header.sampleCount / header.sampleRate;
      yield { header, bytes };
    } else if (!(await readId3Tag(input)) && !(await skipEndTag(input))) {
      const gap = await seekRun(reader, Number.POSITIVE_INFINITY);
      if (gap.header === undefined) {
        if (!gap.isPadding) warn(`${gap.byteCount} bytes after its last whole frame were left out`);
      } else if (!isSameStream(gap.header, first)) {
        throw changesShape(seconds);
      } else if (++gapCount === 1) {
        warn(`it is damaged after ${formatSeconds(seconds)}, where ${gap.byteCount} bytes were left out`);
      }
    }
  }
  if (gapCount > 1) warn(`it is damaged in ${gapCount} places in all`);
}

/** Moves to the next run of frames, or gives up at the end or after `limitBytes`. */
async function seekRun(
  reader: ByteReader,
  limitBytes: number,
): Promise<{ header?: FrameHeader; byteCount: number; isPadding: boolean }> {
  const start = reader.position;
  let isPadding = true;
  for (;;) {
    const header = await startOfRun(reader, RUN_FRAMES);
    const arrived = await reader.peekArrived(1);
    const byteCount = reader.position - start;
    if (header !== undefined || arrived.length === 0 || byteCount > limitBytes) return { header, byteCount, isPadding };
    const next = arrived.indexOf(0xff, 1);
    const passed = await reader.read(next < 0 ? arrived.length : next);
    isPadding &&= passed.every((byte) => byte === 0);
  }
}

/** The next header, if `frameCount` frames of one stream start here, or fewer that end with the file. */
async function startOfRun(reader: ByteReader, frameCount: number): Promise<FrameHeader | undefined> {
  let first: FrameHeader | undefined;
  for (let count = 0, offset = 0; count < frameCount; count++) {
    const bytes = await reader.peek(offset + FRAME_HEADER_BYTES);
    if (bytes.length === offset && (count > 1 || frameCount === 2)) break;
    const header = parseFrameHeader(bytes.subarray(offset));
    first ??= header;
    if (first === undefined || header === undefined || !isSameStream(header, first)) return undefined;
    offset += header.byteCount;
  }
  return first;
}
