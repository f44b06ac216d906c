import type { Range } from "../../transform/limits.js";

/** Of every number among the options. The command checks its flags by these too. */
export const SONG_RANGES = {
  transposeSemitones: [-48, 48],
  tempo: [0.25, 4],
  vibratoCents: [0, 200],
  vibratoHz: [3, 9],
  portamentoMs: [0, 500],
  drift: [0, 2],
  effort: [-1, 1],
  breathiness: [0, 1],
  formantShift: [0.5, 2],
} as const satisfies Record<string, Range>;

export type SongSettings = Record<keyof typeof SONG_RANGES, number>;

export const SONG_DEFAULTS: Readonly<SongSettings> = {
  transposeSemitones: 0,
  tempo: 1,
  vibratoCents: 35,
  vibratoHz: 5.5,
  portamentoMs: 80,
  // At Macon's full size, drift alone can put a short note 17 cents out.
  drift: 0.5,
  effort: 0,
  breathiness: 0,
  formantShift: 1,
};

/** What a voice can render. */
export const SUNG_PITCH_HZ: Range = [50, 2000];
