import { clamp } from "./dsp/scales.js";

/** The codec's own rate. Other rates are resampled on the way in and on the way out. */
export const CODEC_RATE_HZ = 48_000;
/** The clock counts whole ticks, so that frames of fractional length add up alike in every decoder. */
export const TICKS_PER_SAMPLE = 16;
export const TICKS_PER_MS = (CODEC_RATE_HZ / 1000) * TICKS_PER_SAMPLE;
export const TICKS_PER_SECOND = 1000 * TICKS_PER_MS;

/** The whole samples at a rate, up to a time. Exact, where a product of the two would overflow. */
export function ticksToSamples(ticks: number, rateHz: number): number {
  const seconds = Math.floor(ticks / TICKS_PER_SECOND);
  return seconds * rateHz + Math.floor(((ticks % TICKS_PER_SECOND) * rateHz) / TICKS_PER_SECOND);
}

/** The first tick at which that many samples are complete. */
export function samplesToTicks(sampleCount: number, rateHz: number): number {
  const seconds = Math.floor(sampleCount / rateHz);
  return seconds * TICKS_PER_SECOND + Math.ceil(((sampleCount % rateHz) * TICKS_PER_SECOND) / rateHz);
}

/** The lengths that a frame can ask for. A voiced frame takes the nearest whole number of periods. */
export const SPANS_MS: readonly number[] = [5, 10, 15, 20, 25, 30, 40, 50, 60, 80];
/** The longest span, and half of the longest period. */
export const MAX_FRAME_MS = 91;

/** Period index p means 24 × 2^(p / 768) samples: from 2,000 Hz down to 49.7 Hz in steps of 1.56 cents. */
export const PERIODS_PER_OCTAVE = 768;
export const MAX_PERIOD = 4095;
const SHORTEST_PERIOD_SAMPLES = 24;
const PERIOD_UNITS_PER_TICK = 256;
const PERIOD_UNITS_PER_SAMPLE = PERIOD_UNITS_PER_TICK * TICKS_PER_SAMPLE;

/** Within four semitones the pitch glides from one frame's end to the next; beyond that the two notes cross-fade. */
const MAX_GLIDE = PERIODS_PER_OCTAVE / 3;

/** Stands for the period where there is no pitch. */
export const UNVOICED = -1;

// No entry is near enough to a half for an engine's last bit to change its rounding; a test checks that.
const topOctave = Int32Array.from({ length: PERIODS_PER_OCTAVE }, (_, p) =>
  Math.round(SHORTEST_PERIOD_SAMPLES * PERIOD_UNITS_PER_SAMPLE * 2 ** (p / PERIODS_PER_OCTAVE)),
);

function periodUnits(period: number): number {
  return topOctave[period % PERIODS_PER_OCTAVE] << Math.floor(period / PERIODS_PER_OCTAVE);
}

export function periodSamples(period: number): number {
  return periodUnits(period) / PERIOD_UNITS_PER_SAMPLE;
}

export function periodToHz(period: number): number {
  return CODEC_RATE_HZ / periodSamples(period);
}

/** The period index of a pitch, not yet rounded. */
export function hzToPeriod(pitchHz: number): number {
  return clamp(PERIODS_PER_OCTAVE * Math.log2(CODEC_RATE_HZ / SHORTEST_PERIOD_SAMPLES / pitchHz), 0, MAX_PERIOD);
}

export function glides(fromPeriod: number, toPeriod: number): boolean {
  return fromPeriod !== UNVOICED && toPeriod !== UNVOICED && Math.abs(toPeriod - fromPeriod) <= MAX_GLIDE;
}

/** Whether two periods are one note, or both noise. */
export function isSameNote(fromPeriod: number, toPeriod: number): boolean {
  return fromPeriod === toPeriod || glides(fromPeriod, toPeriod);
}

/** How the pitch moves within a frame: (last − first) / (last + first). */
export function pitchBend(previousPeriod: number, period: number): number {
  if (!glides(previousPeriod, period)) return 0;
  return (periodUnits(previousPeriod) - periodUnits(period)) / (periodUnits(previousPeriod) + periodUnits(period));
}

export interface FrameLength {
  ticks: number;
  /** 0 in an unvoiced frame. */
  periodCount: number;
}

/** The length of a frame with this span (an index into `SPANS_MS`) and period, in integer arithmetic. */
export function frameLength(span: number, previousPeriod: number, period: number): FrameLength {
  const spanTicks = SPANS_MS[span] * TICKS_PER_MS;
  if (period === UNVOICED) return { ticks: spanTicks, periodCount: 0 };
  const twoPeriods = periodUnits(period) + periodUnits(glides(previousPeriod, period) ? previousPeriod : period);
  const periodCount = Math.max(1, Math.floor((4 * spanTicks * PERIOD_UNITS_PER_TICK + twoPeriods) / (2 * twoPeriods)));
  const ticks = Math.floor((periodCount * twoPeriods + PERIOD_UNITS_PER_TICK) / (2 * PERIOD_UNITS_PER_TICK));
  return { ticks, periodCount };
}
