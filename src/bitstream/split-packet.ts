import { TICKS_PER_MS } from "../clock.js";
import { endTicksOf, type TimedPacket } from "../frame.js";

/**
 * Cuts a packet into shorter ones that decode to the same samples, of `packetMs` on average. It cannot cut within a
 * frame, or within a block of wave weights.
 */
export function splitPacket(packet: TimedPacket, packetMs: number): TimedPacket[] {
  const { frames, blocks } = packet;
  const pieces: TimedPacket[] = [{ ...packet, frames: [], blocks: [] }];
  let dueTicks = packet.startTicks + packetMs * TICKS_PER_MS;
  for (let first = 0, unit = 0; first < frames.length; unit++) {
    let piece = pieces[pieces.length - 1];
    const startTicks = endTicksOf(piece);
    if (startTicks >= dueTicks) {
      piece = { ...packet, startTicks, isKey: false, previousPeriod: frames[first - 1].period, frames: [], blocks: [] };
      pieces.push(piece);
      dueTicks = Math.max(dueTicks + packetMs * TICKS_PER_MS, startTicks + 1);
    }
    const count = blocks[unit]?.frameCount ?? 1;
    piece.frames.push(...frames.slice(first, first + count));
    piece.blocks.push(...blocks.slice(unit, unit + 1));
    first += count;
  }
  return pieces;
}
