/** One part of a score, as it is performed: repeats are written out, ties are joined, and times are in seconds. */
export interface Score {
  /** The part that `notes` is. */
  part: ScorePart;
  /** Every part that has notes. */
  parts: ScorePart[];
  /** The lines of words that the part has: 0 if it has none. */
  verseCount: number;
  /** In order, and one at a time. There is at least one. */
  notes: ScoreNote[];
  /** The MIDI controllers of the part's channel, in order. */
  controls: ScoreControl[];
  bends: ScoreBend[];
  /** What the reader had to guess. */
  warnings: string[];
}

export interface ScorePart {
  /** From 1. */
  number: number;
  /** It may be empty. */
  name: string;
}

export interface ScoreNote {
  startSeconds: number;
  endSeconds: number;
  /** As it sounds: 69 is 440 Hz. A microtone has a fraction. */
  midiPitch: number;
  /** From 1 to 127, at the start and at the end of the note. They differ under a hairpin. */
  velocity: number;
  endVelocity: number;
  /** None where the last syllable goes on, as in a melisma, or there are no words. Several in an elision. */
  syllables: ScoreSyllable[];
}

export interface ScoreSyllable {
  /** As written, with its punctuation, but without hyphens and verse numbers. */
  text: string;
  endsWord: boolean;
}

export interface ScoreControl {
  seconds: number;
  /** Such as 1 for modulation, 7 for volume, 11 for expression. */
  controller: number;
  /** From 0 to 127. */
  value: number;
}

export interface ScoreBend {
  seconds: number;
  semitones: number;
}

export interface ReadScoreOptions {
  /** A part's name, or its number from 1. By default, the vocal part. */
  part?: string | number;
  /** The one verse to sing, from 1. By default, each time through a repeat takes the next verse. */
  verse?: number;
}
