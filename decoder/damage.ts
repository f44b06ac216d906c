import { MelismaError } from "../src/error.js";

/** A place where a file is not as it was written. */
export interface Damage {
  code: "damaged" | "truncated";
  /** The sound between these is lost. They are equal if none is. */
  startSeconds: number;
  /** Absent if the file no longer says how long it was. */
  endSeconds?: number;
  /** For people, such as "damaged from 0:42.0 to 0:44.0: bad bytes at offset 15761". */
  message: string;
}

export function damageError({ code, message }: Damage): MelismaError {
  return new MelismaError(code, message);
}

/** As m:ss.s, or h:mm:ss.s. */
export function formatTime(seconds: number): string {
  const tenths = Math.round(10 * seconds);
  const [hours, minutes] = [Math.floor(tenths / 36_000), Math.floor(tenths / 600) % 60];
  const lead = hours > 0 ? `${hours}:${String(minutes).padStart(2, "0")}` : minutes;
  return `${lead}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}
