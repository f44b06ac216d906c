export type Range = readonly [least: number, most: number];

/** The first is the default. */
export const ENGINE_CHOICES = ["auto", "abs-ola", "tracks"] as const;

/** Of every number among the options. The command checks its flags by these too. */
export const RANGES = {
  stretch: [0.25, 4],
  pitchSemitones: [-24, 24],
  frequencyScale: [0.25, 4],
  formantShift: [0.5, 2],
  formant: [1, 5],
  frequencyRatio: [0.5, 2],
  gainDb: [-24, 24],
  widthRatio: [0.25, 4],
  singersFormant: [0, 2],
  darken: [0, 2],
  widenF1: [0, 2],
  vibratoDepth: [0, 4],
  vibratoRegularity: [0, 1],
} as const satisfies Record<string, Range>;

/** The options that may be curves. */
export type CurveName = "stretch" | "pitchSemitones" | "frequencyScale";
