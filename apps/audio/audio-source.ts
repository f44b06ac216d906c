/** A recording as it is read, whatever its format. */
export interface AudioSource {
  readonly sampleRate: number;
  readonly channelCount: number;
  /** Each block has one array per channel, with full scale at ±1. Throws on meeting damage; can be run once. */
  readonly blocks: AsyncIterable<Float32Array[]>;
}

/** Told of an oddity that does not stop the reading. The message does not name the file. */
export type Warn = (message: string) => void;

/** What to do about any source that is cut off or damaged. */
export const REPAIR_ADVICE = "copy it again, or save it anew from an audio editor";

/** What to do about any source in a format that has no reader. */
export const CONVERT_ADVICE = "convert it to PCM WAV or to FLAC first";
