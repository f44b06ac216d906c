import type { FrameHeader } from "./frame-header.js";

/** What an MP3 encoder says of its stream, in a first frame that holds no audio. */
export interface StreamSummary {
  /** Of the frames that follow; 0 if not stated. */
  frameCount: number;
  /** Samples to drop from the decoder's output, at each end. */
  delaySamples: number;
  paddingSamples: number;
}

/** Of the decoder's own filter bank, which LAME's figures leave out. */
const DECODER_DELAY_SAMPLES = 529;
/** Of the fields that follow Xing's flags, where their flags are set: frames, bytes, seek table, quality. */
const XING_FIELD_BYTES = [4, 4, 100, 4];
const LAME_DELAY_OFFSET = 21;
const VBRI_OFFSET = 36;

export function parseInfoFrame(frame: Buffer, header: FrameHeader): StreamSummary | undefined {
  if (header.kind !== "layer 3") return undefined;
  const textAt = (offset: number): string => frame.toString("latin1", offset, offset + 4);
  const untrimmed = { frameCount: 0, delaySamples: 0, paddingSamples: 0 };
  // Writers differ on whether Fraunhofer's count takes in this frame, so it is not used.
  if (textAt(VBRI_OFFSET) === "VBRI") return untrimmed;
  const start = header.dataOffset;
  if (!/Xing|Info/.test(textAt(start)) || frame.length < start + 12) return undefined;

  const flags = frame[start + 7];
  const frameCount = flags & 1 ? frame.readUInt32BE(start + 8) : 0;
  const lame = XING_FIELD_BYTES.reduce((offset, bytes, i) => offset + ((flags >> i) & 1) * bytes, start + 8);
  if (!/^(LAME|Lav[cf]|L3\.9)/.test(textAt(lame)) || frame.length < lame + LAME_DELAY_OFFSET + 3) {
    return { ...untrimmed, frameCount };
  }
  const both = frame.readUIntBE(lame + LAME_DELAY_OFFSET, 3);
  return {
    frameCount,
    delaySamples: (both >> 12) + DECODER_DELAY_SAMPLES,
    paddingSamples: Math.max(0, (both & 0xfff) - DECODER_DELAY_SAMPLES),
  };
}
