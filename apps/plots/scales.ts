import type { Tick } from "./plot.js";

export interface Scale {
  /** From 0 at the bottom to 1 at the top. */
  placeOf: (value: number) => number;
  ticks: Tick[];
}

/** Room above and below the pitch, as a ratio: two semitones. */
const PITCH_MARGIN = 2 ** (2 / 12);
/** This share of the pitches at each extreme does not set the scale, since a whistling consonant has a pitch too. */
const STRAY_SHARE = 0.025;

/** Logarithmic. Each of the pitches stands for an equal time. */
export function pitchScale(pitchesHz: number[]): Scale {
  const rising = pitchesHz.toSorted((a, b) => a - b);
  const strays = Math.floor(STRAY_SHARE * rising.length);
  const lowHz = rising[strays] / PITCH_MARGIN;
  const highHz = rising[rising.length - 1 - strays] * PITCH_MARGIN;
  const ticksHz = [0.15, 0.5, 0.85].map((place) => Math.round(lowHz * (highHz / lowHz) ** place));
  return scaleWithTicks((hz) => Math.log(hz / lowHz) / Math.log(highHz / lowHz), ticksHz);
}

export function stateScale(highest: number): Scale {
  return scaleWithTicks((state) => 0.1 + (0.8 * state) / highest, [0, highest]);
}

export function scaleWithTicks(placeOf: Scale["placeOf"], values: number[]): Scale {
  return { placeOf, ticks: values.map((value): Tick => [`${value}`, placeOf(value)]) };
}
