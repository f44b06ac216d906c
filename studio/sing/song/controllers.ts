import type { Score } from "../../score/score.js";
import { Curve, type CurvePoint } from "../../transform/curve.js";

/** The value at which a relative controller changes nothing. */
export const CENTRE = 64;
const FULL = 127;
const RESET = 121;
/** A controller's step is spread over this long before it. */
const SMOOTHING_SECONDS = 0.03;

/** A value at each time of the output, with no steps. */
export type Control = (seconds: number) => number;

export interface Controllers {
  modulation: Control;
  /** Undefined where the part has none. */
  breath: Control | undefined;
  portamentoTime: Control;
  /** Volume and expression together. */
  faderDb: Control;
  harmonicContent: Control;
  brightness: Control;
  vibratoRate: Control;
  vibratoDepth: Control;
  bendSemitones: Control;
}

export function smoothed(points: readonly CurvePoint[]): Control {
  const curve = new Curve(points);
  return (seconds) => curve.meanOver(seconds, SMOOTHING_SECONDS);
}

/** General MIDI's law. */
function faderToDb(value: number): number {
  return 40 * Math.log10(Math.max(value, 1) / FULL);
}

export function readControllers({ controls, bends }: Score, tempo: number): Controllers {
  const eventsOf = (number: number): CurvePoint[] => controls.filter(({ controller }) => controller === number);
  // Many files start by setting controllers to 0, and mean nothing by it.
  const isUsed = (events: readonly CurvePoint[]): boolean => events.some(({ value }) => value !== 0);
  const follow = (
    events: CurvePoint[],
    initial: number,
    isReset = false,
    scale = (value: number): number => value,
  ): Control => {
    if (!isUsed(events)) return () => scale(initial);
    const resets = isReset ? eventsOf(RESET).map(({ seconds }) => ({ seconds, value: initial })) : [];
    const points = [{ seconds: 0, value: initial }];
    for (const { seconds, value } of [...resets, ...events].sort((a, b) => a.seconds - b.seconds)) {
      points.push({ ...points[points.length - 1], seconds: seconds / tempo }, { seconds: seconds / tempo, value });
    }
    return smoothed(points.map(({ seconds, value }) => ({ seconds, value: scale(value) })));
  };
  const breath = eventsOf(2);
  const volumeDb = follow(eventsOf(7), eventsOf(7)[0]?.value || FULL, false, faderToDb);
  const expressionDb = follow(eventsOf(11), FULL, true, faderToDb);
  return {
    modulation: follow(eventsOf(1), CENTRE, true),
    breath: isUsed(breath) ? follow(breath, breath[0].value) : undefined,
    portamentoTime: follow(eventsOf(5), CENTRE),
    faderDb: (seconds) => volumeDb(seconds) + expressionDb(seconds),
    harmonicContent: follow(eventsOf(71), CENTRE),
    brightness: follow(eventsOf(74), CENTRE),
    vibratoRate: follow(eventsOf(76), CENTRE),
    vibratoDepth: follow(eventsOf(77), CENTRE),
    bendSemitones: follow(
      bends.map(({ seconds, semitones }) => ({ seconds, value: semitones })),
      0,
      true,
    ),
  };
}
