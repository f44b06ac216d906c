import { checkInteger, checkNumber, checkOptions, checkSampleRate } from "../../src/arguments.js";
import { MelismaError } from "../../src/error.js";
import { checkNumbers } from "../check-numbers.js";
import { Curve, type CurvePoint } from "./curve.js";
import type { FormantChange } from "./formants/formant-changes.js";
import { type CurveName, ENGINE_CHOICES, RANGES } from "./limits.js";

/** "abs-ola" is for one voice, and "tracks" for any sound. */
export type TransformEngine = "abs-ola" | "tracks";

/** A curve is a list of points in order of the source's time, joined by straight lines. No default changes anything. */
export interface TransformerOptions {
  sampleRate: number;
  /** How many times as long, from 0.25 to 4. */
  stretch?: number | readonly CurvePoint[];
  /** Stretches vowels and rests in place of consonants. The length stays as asked. */
  adaptiveStretch?: boolean;
  /** Transposes, by up to 24 either way, and keeps the formants. */
  pitchSemitones?: number | readonly CurvePoint[];
  /** Multiplies the pitch and the formants alike, by 0.25 to 4. */
  frequencyScale?: number | readonly CurvePoint[];
  /** Multiplies the frequencies of all formants, by 0.5 to 2. */
  formantShift?: number;
  /** Changes to single formants, each named once. */
  formants?: readonly FormantChange[];
  /** Amounts of three ready settings, from 0 to 2. The usual amount is 1. */
  singersFormant?: number;
  darken?: number;
  widenF1?: number;
  /** Multiplies the depth of vibrato, by 0 to 4. */
  vibratoDepth?: number;
  /** From 0, as sung, to 1, even in rate and depth. */
  vibratoRegularity?: number;
  /** By default "auto", which chooses by the opening of the sound. */
  engine?: TransformEngine | "auto";
}

/** The options, checked and complete. */
export type Settings = Required<Omit<TransformerOptions, CurveName | "formants">> &
  Record<CurveName, Curve> & { formants: Required<FormantChange>[] };

export const OPTION_NAMES: readonly (keyof TransformerOptions)[] = [
  "sampleRate",
  "stretch",
  "adaptiveStretch",
  "pitchSemitones",
  "frequencyScale",
  "formantShift",
  "formants",
  "singersFormant",
  "darken",
  "widenF1",
  "vibratoDepth",
  "vibratoRegularity",
  "engine",
];

export function settingsOf(options: TransformerOptions): Settings {
  checkOptions(options, OPTION_NAMES);
  const { engine = ENGINE_CHOICES[0], adaptiveStretch = false, formants = [] } = options;
  const { stretch = 1, pitchSemitones = 0, frequencyScale = 1 } = options;
  if (!ENGINE_CHOICES.includes(engine)) refuse(`engine must be ${ENGINE_CHOICES.join(" or ")}, not ${String(engine)}`);
  if (typeof adaptiveStretch !== "boolean") refuse("adaptiveStretch must be true or false");
  const settings = {
    sampleRate: checkSampleRate(options.sampleRate),
    engine,
    adaptiveStretch,
    stretch: curveOf("stretch", stretch),
    pitchSemitones: curveOf("pitchSemitones", pitchSemitones),
    frequencyScale: curveOf("frequencyScale", frequencyScale),
    formants: checkFormants(formants),
    ...checkNumbers(options, RANGES, {
      formantShift: 1,
      singersFormant: 0,
      darken: 0,
      widenF1: 0,
      vibratoDepth: 1,
      vibratoRegularity: 0,
    }),
  };
  checkTransposition(settings.pitchSemitones, settings.frequencyScale);
  return settings;
}

function refuse(message: string): never {
  throw new MelismaError("invalid-argument", message);
}

function curveOf(name: CurveName, given: number | readonly CurvePoint[]): Curve {
  const [least, most] = RANGES[name];
  if (!Array.isArray(given)) return new Curve([{ seconds: 0, value: checkNumber(name, given, least, most) }]);
  if (given.length === 0) refuse(`${name} is a curve with no points; give at least one { seconds, value }`);
  let earliest = 0;
  const points = Array.from(given, (point: CurvePoint | undefined, i) => {
    const seconds = point?.seconds as number;
    if (!(Number.isFinite(seconds) && seconds >= earliest)) {
      refuse(`${name}[${i}].seconds must be a number from ${earliest} on, not ${String(seconds)}`);
    }
    earliest = seconds;
    return { seconds, value: checkNumber(`${name}[${i}].value`, point?.value, least, most) };
  });
  return new Curve(points);
}

function checkFormants(changes: readonly FormantChange[]): Required<FormantChange>[] {
  if (!Array.isArray(changes)) refuse("formants must be an array, such as [{ formant: 2, frequencyRatio: 1.1 }]");
  const unchanged = { frequencyRatio: 1, gainDb: 0, widthRatio: 1 };
  const named = new Set<number>();
  return Array.from(changes, (change: FormantChange) => {
    checkOptions(change, ["formant", ...Object.keys(unchanged)]);
    const formant = checkInteger("formant", change.formant, ...RANGES.formant);
    if (named.has(formant)) refuse(`formant ${formant} is named twice; give all its changes together`);
    named.add(formant);
    return { formant, ...checkNumbers(change, RANGES, unchanged) };
  });
}

/** Both move the pitch, and the engines go no further for the two than for one. */
function checkTransposition(pitch: Curve, scale: Curve): void {
  const most = RANGES.pitchSemitones[1];
  for (const { seconds } of [...pitch.points, ...scale.points]) {
    const semitones = Number((pitch.at(seconds) + 12 * Math.log2(scale.at(seconds))).toFixed(2));
    if (Math.abs(semitones) <= most) continue;
    const when = seconds > 0 ? ` at ${seconds} s` : "";
    refuse(
      `the pitch and the frequency scale add up to ${semitones} semitones${when}; keep them from -${most} to ${most} together`,
    );
  }
}
