import { dbToAmplitude, dbToPower, powerToDb } from "../../../src/dsp/scales.js";
import { type Envelope, envelopeDbAt } from "../envelope.js";
import { resonantEnvelope } from "../resonant-envelope.js";
import { type AbsFrame, binPowers, LEAST_POWER } from "./frame.js";

/** Where there is no pitch, the envelope has a level at each multiple of this. */
const UNVOICED_SPACING_HZ = 200;
/** A band that was empty is raised by no more than this, as rounding noise is all that it has. */
const MAX_GAIN_DB = 60;

/** The power in the band around each harmonic. */
export function envelopeOf({ bins, binHz, pitchHz }: AbsFrame): Envelope {
  const powers = binPowers(bins);
  const spacingHz = pitchHz || UNVOICED_SPACING_HZ;
  const spacing = spacingHz / binHz;
  // A level of noise also takes in half of its neighbours, or it would be too rough to divide by.
  const reach = pitchHz ? 0.5 : 1;
  const levelsDb = new Float64Array(Math.max(1, Math.floor(powers.length / spacing - 0.5)));
  for (let i = 0; i < levelsDb.length; i++) {
    let power = LEAST_POWER;
    const end = Math.min(powers.length, (i + 1 + reach) * spacing);
    for (let k = Math.ceil((i + 1 - reach) * spacing) | 0; k < end; k++) {
      power += pitchHz ? powers[k] : powers[k] * (1 - Math.abs(k / spacing - i - 1));
    }
    levelsDb[i] = powerToDb(power);
  }
  return { spacingHz, levelsDb };
}

export function totalDb(levelsDb: Float64Array): number {
  let power = 0;
  for (let i = 0; i < levelsDb.length; i++) power += dbToPower(levelsDb[i]);
  return powerToDb(power);
}

/** The frame's envelope at harmonics that are `scale` times as far apart, and as loud in all. By default, as many as it reaches. */
export function heardLevelsDb({ pitchHz }: AbsFrame, envelope: Envelope, scale: number, count?: number): Float64Array {
  const dbAt = pitchHz > 0 && scale !== 1 ? resonantEnvelope(envelope) : (hz: number) => envelopeDbAt(envelope, hz);
  const heardCount = Math.max(1, Math.floor(envelope.levelsDb.length / scale));
  const spacingHz = envelope.spacingHz * scale;
  const levelsDb = new Float64Array(count ?? heardCount);
  for (let i = 0; i < levelsDb.length; i++) levelsDb[i] = dbAt((i + 1) * spacingHz);
  const lossDb = totalDb(envelope.levelsDb) - totalDb(levelsDb.subarray(0, heardCount));
  for (let i = 0; i < levelsDb.length; i++) levelsDb[i] += lossDb;
  return levelsDb;
}

/** Filters a frame, in place, from one envelope to another. Each harmonic's peak lies on a flat step of the gain. */
export function imposeEnvelope(
  { bins, binHz }: AbsFrame,
  { spacingHz, levelsDb }: Envelope,
  wantedDb: Float64Array,
): void {
  const gains = new Float64Array(wantedDb.length);
  const last = gains.length - 1;
  for (let i = 0; i <= last; i++) gains[i] = dbToAmplitude(Math.min(MAX_GAIN_DB, wantedDb[i] - levelsDb[i]));
  const levelsPerBin = binHz / spacingHz;
  for (let k = 0; k < bins.length / 2; k++) {
    const position = k * levelsPerBin - 1;
    const i = Math.floor(position) | 0;
    const t = position - i;
    // Under the voice lies the room, which keeps its level.
    const below = i < 0 ? 1 : gains[Math.min(last, i)];
    const above = gains[Math.min(last, i + 1)];
    // A harmonic mean lets the weaker gain reach further, so that a strong peak's skirt is not raised with its neighbour.
    const gain = (below * above) / (above + t * t * (3 - 2 * t) * (below - above));
    bins[2 * k] *= gain;
    bins[2 * k + 1] *= gain;
  }
}
