import type { Warn } from "../audio-source.js";
import { checkPartCount, damaged, formatSeconds } from "../faults.js";
import { findGaplessNote } from "../tags/mp4-tags.js";
import { fieldAfterDates, find, need, readUInt64 } from "./boxes.js";

/** The part of a track that is the recording, in seconds of the decoded audio, as far as the file says. */
export interface Timing {
  startSeconds?: number;
  endSeconds?: number;
}

/** More than any encoder's delay and padding. */
export const MAX_PADDING_SECONDS = 1;

/** Undefined for a fragmented file, whose header is written before its length is known. */
export function readTrackSeconds(movie: Buffer, track: Buffer): number | undefined {
  if (find(movie, "mvex") !== undefined) return undefined;
  const runs = need(track, "mdia", "minf", "stbl", "stts");
  let ticks = 0;
  for (let i = 0; i < runs.readUInt32BE(4); i++) ticks += runs.readUInt32BE(8 + 8 * i) * runs.readUInt32BE(12 + 8 * i);
  return ticks * tickSeconds(need(track, "mdia", "mdhd")) || undefined;
}

/** From the edit list, or failing that from iTunes' note. */
export function readTiming(movie: Buffer, track: Buffer, trackSeconds: number | undefined, warn: Warn): Timing {
  const trackTick = tickSeconds(need(track, "mdia", "mdhd"));
  const movieTick = tickSeconds(need(movie, "mvhd"));
  const [edit, ...laterEdits] = readEdits(find(track, "edts", "elst"));
  if (laterEdits.length > 0) {
    warn("it has several edits, which were not applied: all of its audio was read");
    return {};
  }
  const note = findGaplessNote(movie);
  if (note !== undefined && trackSeconds !== undefined && !edit?.startTicks) {
    const [startSeconds, endSeconds] = [note.delay * trackTick, (note.delay + note.length) * trackTick];
    // A note that an editor has left behind no longer fits the track.
    if (Math.abs(trackSeconds - endSeconds) < MAX_PADDING_SECONDS) return { startSeconds, endSeconds };
  }
  if (edit === undefined) return { endSeconds: trackSeconds };

  const startSeconds = edit.startTicks * trackTick;
  const editEndSeconds = startSeconds + edit.movieTicks * movieTick;
  const tailSeconds =
    trackSeconds === undefined || edit.movieTicks === 0 ? 0 : Math.max(0, trackSeconds - editEndSeconds);
  if (startSeconds + tailSeconds > MAX_PADDING_SECONDS) {
    warn(`${formatSeconds(startSeconds + tailSeconds)} that its edit list hides were left out`);
  }
  // The movie's ticks are coarse, so where the two ends agree within one, the track's is the true one.
  return { startSeconds, endSeconds: tailSeconds > movieTick ? editEndSeconds : trackSeconds };
}

/** The edits that play audio. One that starts at -1 is a pause. */
function readEdits(list: Buffer | undefined): { movieTicks: number; startTicks: number }[] {
  const edits = [];
  for (let i = 0; list !== undefined && i < list.readUInt32BE(4); i++) {
    checkPartCount(i);
    edits.push(
      list[0] === 1
        ? { movieTicks: readUInt64(list, 8 + 20 * i), startTicks: Number(list.readBigInt64BE(16 + 20 * i)) }
        : { movieTicks: list.readUInt32BE(8 + 12 * i), startTicks: list.readInt32BE(12 + 12 * i) },
    );
  }
  return edits.filter(({ startTicks }) => startTicks >= 0);
}

function tickSeconds(header: Buffer): number {
  const ticksPerSecond = fieldAfterDates(header);
  if (ticksPerSecond === 0) throw damaged("has a header with no time scale");
  return 1 / ticksPerSecond;
}
