/** Of every option of speech. The command checks its flags by these too. */
export const SPEECH_RANGES = {
  // A sentence falls four semitones under it, and no voice goes under 50 Hz.
  pitchHz: [65, 1200],
  transposeSemitones: [-24, 24],
  tempo: [0.25, 4],
  formantShift: [0.5, 2],
  breathiness: [0, 1],
} as const;

/** About 25 minutes of prose. */
export const MAX_TEXT_CHARACTERS = 20_000;
