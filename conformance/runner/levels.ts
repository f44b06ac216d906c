/** In the order in which a decoder is usually built. */
export const LEVELS = ["parsing", "synthesis", "robustness", "streaming"] as const;

export type Level = (typeof LEVELS)[number];
