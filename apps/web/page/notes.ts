const NAMES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];

/** As MIDI numbers notes, with a fraction: 69 is A4, at 440 Hz. */
export function hzToNote(pitchHz: number): number {
  return 69 + 12 * Math.log2(pitchHz / 440);
}

export function noteName(note: number): string {
  return `${NAMES[note % 12]}${Math.floor(note / 12) - 1}`;
}

export function isWhiteKey(note: number): boolean {
  return NAMES[note % 12].length === 1;
}
