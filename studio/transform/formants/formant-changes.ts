import { clamp } from "../../../src/dsp/scales.js";

export interface FormantChange {
  /** From 1 to 5. */
  formant: number;
  frequencyRatio?: number;
  gainDb?: number;
  widthRatio?: number;
}

/** Lee and Smith's three changes (section 5), as amounts: 0 is none, and 1 the ready setting. */
export interface FormantSettings {
  /** Gathers the third and fourth formants between 2.5 and 3 kHz, and raises them. */
  singersFormant?: number;
  /** Lowers the second formant's frequency, and raises its level. */
  darken?: number;
  /** Widens the first formant's lower side, which raises the first harmonic over the second. */
  widenF1?: number;
}

// The paper gives the singer's formant's band, and no other figure.
const CLUSTER_HZ: Partial<Record<number, number>> = { 3: 2600, 4: 2950 };
const CLUSTER_GAIN_DB = 6;
/** A formant is drawn no further than this, since a soprano's lie too high to get there and sound like a voice. */
const MAX_CLUSTER_RATIO = 1.25;
const DARK_RATIO = 0.88;
const DARK_GAIN_DB = 3;
const FUNDAMENTAL_GAIN_DB = 6;

/** All that is asked of one formant, which lies at `hz`. */
export function totalChange(
  formant: number,
  hz: number,
  changes: readonly FormantChange[],
  { singersFormant = 0, darken = 0 }: FormantSettings,
): Required<FormantChange> {
  const total = { formant, frequencyRatio: 1, gainDb: 0, widthRatio: 1 };
  const clusterHz = CLUSTER_HZ[formant];
  if (clusterHz) {
    total.frequencyRatio =
      clamp(clusterHz / hz, 1 / MAX_CLUSTER_RATIO, MAX_CLUSTER_RATIO) ** Math.min(1, singersFormant);
    total.gainDb = singersFormant * CLUSTER_GAIN_DB;
  } else if (formant === 2) {
    total.frequencyRatio = DARK_RATIO ** darken;
    total.gainDb = darken * DARK_GAIN_DB;
  }
  for (const { frequencyRatio = 1, gainDb = 0, widthRatio = 1 } of changes.filter((c) => c.formant === formant)) {
    total.frequencyRatio *= frequencyRatio;
    total.gainDb += gainDb;
    total.widthRatio *= widthRatio;
  }
  return total;
}

/**
 * The gain of widening a first formant's lower side, as a plain Gaussian, until the fundamental has risen by a set amount.
 * Scaling the fitted side would do nothing where the fundamental has a Gaussian of its own.
 */
export function wideningDb(hz: number, firstFormantHz: number, pitchHz: number, amount: number): number {
  const share = clamp((firstFormantHz - hz) / Math.max(firstFormantHz - pitchHz, pitchHz / 2), 0, 1);
  return amount * FUNDAMENTAL_GAIN_DB * share ** 2;
}
