import { CODEC_RATE_HZ } from "../../src/clock.js";

/** The analysis looks at the signal every 5 ms. Hop number n is centred on sample n × `HOP_SAMPLES`. */
export const HOP_MS = 5;
export const HOP_SAMPLES = (CODEC_RATE_HZ * HOP_MS) / 1000;
/** The analysis starts this many hops before the source, so that its windows and its pitch track are full by then. */
export const LEAD_HOPS = 12;

/** What the analysis measures at one hop. Densities are power per hertz. */
export interface Hop {
  /** 0 where unvoiced. */
  pitchHz: number;
  /** Around each harmonic, from the first: of the pitch, or of `UNVOICED_SPACING_HZ`. */
  density: Float64Array;
  /** Of the noise alone, at the layouts' noise points. */
  noiseDensity: Float64Array;
}
