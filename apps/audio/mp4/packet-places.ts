import { damaged } from "../faults.js";
import { childrenOf, find, findAll, need, readUInt64 } from "./boxes.js";

/** Where in the file a packet lies. */
export interface PacketPlace {
  position: number;
  size: number;
}

const PCM_RUN_BYTES = 1 << 16;

/**
 * The packets that a track's "stbl" box lists, worked out one by one so that a long file takes no more memory.
 * Plain samples are listed singly, in QuickTime with a false size of 1; given their size, they are joined in runs.
 */
export function* placesInTable(table: Buffer, pcmFrameBytes?: number): Generator<PacketPlace> {
  const sizes = need(table, "stsz");
  const statedSize = sizes.readUInt32BE(4);
  const fixedSize = statedSize === 1 ? (pcmFrameBytes ?? 1) : statedSize;
  const mostJoined = fixedSize === pcmFrameBytes ? Math.ceil(PCM_RUN_BYTES / fixedSize) : 1;
  const packetCount = sizes.readUInt32BE(8);
  if (packetCount === 0) return;
  const runs = need(table, "stsc");
  const longOffsets = find(table, "co64");
  const offsets = longOffsets ?? need(table, "stco");

  for (let packet = 0, chunk = 0, run = 0; packet < packetCount; chunk++) {
    // A run gives the number of packets in each chunk from its first, counted from 1.
    while (run + 1 < runs.readUInt32BE(4) && runs.readUInt32BE(8 + 12 * (run + 1)) <= chunk + 1) run++;
    let position = longOffsets ? readUInt64(offsets, 8 + 8 * chunk) : offsets.readUInt32BE(8 + 4 * chunk);
    for (const end = Math.min(packetCount, packet + runs.readUInt32BE(12 + 12 * run)); packet < end; ) {
      const count = Math.min(mostJoined, end - packet);
      const size = count * fixedSize || sizes.readUInt32BE(12 + 4 * packet);
      yield { position, size };
      packet += count;
      position += size;
    }
  }
}

/** The packets of one track in a "moof" box that starts at `start` (ISO/IEC 14496-12, 8.8). */
export function* placesInFragment(
  fragment: Buffer,
  start: number,
  movie: Buffer,
  trackId: number,
): Generator<PacketPlace> {
  let position = start;
  for (const part of findAll(fragment, "traf")) {
    const header = need(part, "tfhd");
    const flags = header.readUInt32BE(0);
    const id = header.readUInt32BE(4);
    // With no base of its own, a track's data follows that of the one before.
    const base = flags & 1 ? readUInt64(header, 8) : flags & 0x20000 ? start : position;
    const defaults = findAll(find(movie, "mvex"), "trex").find((box) => box.readUInt32BE(4) === id);
    const sizeOffset = 8 + (flags & 1 ? 8 : 0) + 4 * countFlags(flags & 0xa);
    const defaultSize = flags & 0x10 ? header.readUInt32BE(sizeOffset) : (defaults?.readUInt32BE(16) ?? 0);

    position = base;
    for (const { type, body: run } of childrenOf(part)) {
      if (type !== "trun") continue;
      const runFlags = run.readUInt32BE(0);
      const count = run.readUInt32BE(4);
      const hasSizes = (runFlags & 0x200) !== 0;
      if (runFlags & 1) position = base + run.readInt32BE(8);
      if (!hasSizes && defaultSize === 0 && count > 0) throw damaged("has a fragment with no sizes");
      if (!hasSizes && id !== trackId) {
        position += count * defaultSize;
        continue;
      }
      const firstSizeOffset = 8 + 4 * countFlags(runFlags & 0x105);
      const rowBytes = 4 * countFlags(runFlags & 0xf00);
      for (let i = 0; i < count; i++) {
        const size = hasSizes ? run.readUInt32BE(firstSizeOffset + i * rowBytes) : defaultSize;
        if (id === trackId) yield { position, size };
        position += size;
      }
    }
  }
}

/** Each flag that is set adds a field. */
function countFlags(flags: number): number {
  return flags === 0 ? 0 : 1 + countFlags(flags & (flags - 1));
}
