/** A page holds its audio uncompressed. At both limits it is about 30 MB, which a phone still opens. */
export const MAX_EXCERPT_SECONDS = 30;
export const MAX_RATE_COUNT = 6;

export const DEFAULT_RATES_KBPS: readonly number[] = [0.8, 3, 12];
