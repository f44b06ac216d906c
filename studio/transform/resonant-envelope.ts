import { gramMatrix, solvePositiveDefinite } from "../../encoder/source-filter/positive-definite.js";
import { clamp, dbToPower, powerToDb } from "../../src/dsp/scales.js";
import { type Envelope, envelopeDbAt } from "./envelope.js";

/** The fit takes the harmonics up to here, with terms for four formants and the slope, and needs a few harmonics to spare. */
const TOP_HZ = 4200;
const MAX_TERMS = 12;
const MIN_TERMS = 9;
const SPARE_HARMONICS = 2;
/** The source falls by 6 dB an octave from about here. */
const CORNER_HZ = 100;
/** The fit is trusted wholly where its rms miss is under the first, and not at all over the second. */
const GOOD_MISS_DB = 0.5;
const BAD_MISS_DB = 0.9;
const MAX_DEPARTURE_DB = 12;

/**
 * Reads a voice's envelope between its harmonics. A spline cannot show a formant that is narrower than their spacing. An all-pole
 * filter can, as 1 / power is then a short cosine series, but invents peaks in a voice with zeros or a room. So it is used only as
 * far as it fits the harmonics.
 */
export function resonantEnvelope(envelope: Envelope): (hz: number) => number {
  const { spacingHz, levelsDb } = envelope;
  const splineDbAt = (hz: number): number => envelopeDbAt(envelope, hz);
  const fittedDb = levelsDb.subarray(0, Math.floor(TOP_HZ / spacingHz));
  const count = fittedDb.length;
  const termCount = Math.min(MAX_TERMS, count - SPARE_HARMONICS);
  if (termCount < MIN_TERMS) return splineDbAt;

  const peakDb = Math.max(...fittedDb);
  const sourceDbAt = (hz: number): number => peakDb - powerToDb(1 + (hz / CORNER_HZ) ** 2);
  const angleAt = (hz: number): number => (Math.PI * hz) / spacingHz / (count + 0.5);
  // Least squares on power × series − 1, which is the relative error.
  const powers = fittedDb.map((db, i) => dbToPower(db - sourceDbAt((i + 1) * spacingHz)));
  const columns = Array.from({ length: termCount }, (_, k) =>
    powers.map((power, i) => power * Math.cos(k * angleAt((i + 1) * spacingHz))),
  );
  const sums = Float64Array.from(columns, (column) => column.reduce((a, b) => a + b));
  const terms = solvePositiveDefinite(gramMatrix(columns), sums);
  if (!terms) return splineDbAt;
  const modelDbAt = (hz: number): number => {
    const series = terms.reduce((sum, term, k) => sum + term * Math.cos(k * angleAt(hz)), 0);
    return sourceDbAt(hz) - powerToDb(Math.max(Number.MIN_VALUE, series));
  };

  const misses = { spacingHz, levelsDb: fittedDb.map((db, i) => db - modelDbAt((i + 1) * spacingHz)) };
  const missDb = Math.sqrt(misses.levelsDb.reduce((sum, db) => sum + db * db, 0) / (count - termCount));
  const trust = clamp((BAD_MISS_DB - missDb) / (BAD_MISS_DB - GOOD_MISS_DB), 0, 1);
  return (hz) => {
    const db = splineDbAt(hz);
    if (trust === 0 || hz >= count * spacingHz) return db;
    return db + trust * clamp(modelDbAt(hz) + envelopeDbAt(misses, hz) - db, -MAX_DEPARTURE_DB, MAX_DEPARTURE_DB);
  };
}
