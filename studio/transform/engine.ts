import type { EnvelopeEditor } from "./envelope.js";
import type { Timeline } from "./timeline.js";

/** An engine looks no further than this from the place that it renders, in either direction. */
export const ENGINE_REACH_SECONDS = 1;

export interface EngineSetting {
  /** Of the source and of the output. */
  sampleRate: number;
  timeline: Timeline;
  /** Changes the formants of voiced sound, before `envelopeRatio` moves them. */
  editor?: EnvelopeEditor;
}

/** Analyses a source and synthesises it anew along a timeline, in constant memory. */
export interface Engine {
  /** Takes the source's next samples, which are finite. Silence lies before the first. */
  write(samples: Float32Array): void;
  /**
   * Works up to this time of the source, and returns the output's next samples, as far as they are final. The samples
   * and the timeline are known for `ENGINE_REACH_SECONDS` beyond it, and the output trails it by less than that much source.
   */
  render(sourceSeconds: number): Float32Array;
}
