import { sampleCurve } from "../src/dsp/curve.js";
import { MAX_WEIGHTS } from "../src/frame.js";

/** By total kb/s: what goes to wave weights, and how much the waveform's own error counts beside the ear's. */
const TOTAL_KBPS = Float64Array.of(3, 6, 12, 24, 32);
const WAVE_KBPS = Float64Array.of(0, 1.2, 6, 15.5, 22);
const WAVEFORM_SHARE = Float64Array.of(0, 0, 3, 6, 6);
/** Under this, the blocks' own overhead would take most of it. */
const MIN_WAVE_KBPS = 0.5;

/** The state path alone gains nothing from more. */
const MAX_PATH_BITS_PER_SECOND = 430;

export interface BitBudget {
  /** For the state, period, gain and shape weights, and the file's framing. */
  voiceBitsPerSecond: number;
  waveBitsPerSecond: number;
  waveformShare: number;
}

/** Shares out the bitrate. A limit on the weights leaves none for waves. */
export function bitBudget(bitsPerSecond: number, weightLimit: number): BitBudget {
  const at = (values: Float64Array): number =>
    sampleCurve(TOTAL_KBPS, values, Float64Array.of(bitsPerSecond / 1000))[0];
  const waveBitsPerSecond = weightLimit < MAX_WEIGHTS || at(WAVE_KBPS) < MIN_WAVE_KBPS ? 0 : 1000 * at(WAVE_KBPS);
  return {
    voiceBitsPerSecond: weightLimit === 0 ? MAX_PATH_BITS_PER_SECOND : bitsPerSecond - waveBitsPerSecond,
    waveBitsPerSecond,
    waveformShare: at(WAVEFORM_SHARE),
  };
}
