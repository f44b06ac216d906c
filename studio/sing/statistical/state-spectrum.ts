import { UNVOICED } from "../../../src/clock.js";
import { sampleCurve } from "../../../src/dsp/curve.js";
import { clamp, dbToPower, powerToDb } from "../../../src/dsp/scales.js";
import { registerOf, spacingHz } from "../../../src/model/layout.js";
import { type Spectrum, totalPowerDb } from "../../../src/model/spectrum.js";
import { designLayouts } from "../../train/layouts.js";
import { breathShareAt, type Expression, tiltDbAt, USUAL_LEVEL_DB } from "../performance.js";
import { BAND_WIDTHS_HZ, BANDS_HZ, LEVEL, NOISE, NOISE_BANDS_HZ } from "./state-vector.js";
import type { Moment } from "./trajectory.js";

const LAYOUTS = designLayouts();
const BAND_TOPS_HZ = BANDS_HZ.map((hz, band) => (hz + (BANDS_HZ[band + 1] ?? hz)) / 2);
/** Over this range of pitch a harmonic goes from reading the envelope at one point to gathering all the power about it. */
const GATHERING_FROM_HZ = 220;
const GATHERING_OCTAVES = 1;
/** Noise falls away under this, or under the pitch, by so much an octave. */
const RUMBLE_HZ = 150;
const RUMBLE_SLOPE_DB = 18;
const SILENT_AMPLITUDE = 1e-10;

const powersBelow = new Float64Array(BANDS_HZ.length);

/** What the synthesiser is to make of one moment. */
export function stateSpectrum(
  { vector, amplitude }: Moment,
  period: number,
  { gainDb, tiltDb, breathiness }: Expression,
  formantRatio: number,
): Spectrum {
  const layout = LAYOUTS[registerOf(period)];
  const { harmonics, noiseHz } = layout;
  const pitchHz = spacingHz(period);
  const shapeDb = new Float64Array(layout.size);
  sampleCurve(BANDS_HZ, vector, harmonics, pitchHz / formantRatio, shapeDb);
  if (period === UNVOICED) {
    for (let i = 0; harmonics[i] * pitchHz < RUMBLE_HZ; i++) shapeDb[i] += rumbleDb(harmonics[i] * pitchHz, RUMBLE_HZ);
  } else gather(vector, harmonics, pitchHz / formantRatio, shapeDb);
  const powerDb = totalPowerDb(layout, period, shapeDb);
  const effortDb = period === UNVOICED ? 0 : tiltDb;
  for (let i = 0; i < harmonics.length; i++) shapeDb[i] += tiltDbAt(effortDb, harmonics[i] * pitchHz) - powerDb;

  const noiseDb = sampleCurve(harmonics, shapeDb, noiseHz, 1 / pitchHz, layout.noise(shapeDb));
  const sharesDb = sampleCurve(NOISE_BANDS_HZ, vector.subarray(NOISE, LEVEL), noiseHz);
  for (let i = 0; i < noiseHz.length; i++) {
    const share = dbToPower(Math.min(sharesDb[i], 0));
    noiseDb[i] += powerToDb(share + (1 - share) * breathShareAt(breathiness, noiseHz[i]));
    noiseDb[i] += rumbleDb(noiseHz[i], pitchHz);
  }
  return { period, layout, shapeDb, gainDb: USUAL_LEVEL_DB + gainDb + 2 * powerToDb(amplitude + SILENT_AMPLITUDE) };
}

function rumbleDb(hz: number, cornerHz: number): number {
  return hz < cornerHz ? RUMBLE_SLOPE_DB * Math.log2(hz / cornerHz) : 0;
}

/**
 * High harmonics are far apart, and would fall between the formants. So each takes the power that lies nearer to it
 * than to another, and the first takes all that is below it, as when a soprano raises her first formant to the note.
 */
function gather(envelopeDb: Float64Array, harmonics: Float64Array, pitchHz: number, levelsDb: Float64Array): void {
  const weight = clamp(Math.log2(pitchHz / GATHERING_FROM_HZ) / GATHERING_OCTAVES, 0, 1);
  if (weight === 0) return;
  let power = 0;
  for (let band = 0; band < BANDS_HZ.length; band++) {
    power += BAND_WIDTHS_HZ[band] * dbToPower(envelopeDb[band]);
    powersBelow[band] = power;
  }
  const [lows, highs] = [-0.5, 0.5].map((side) =>
    sampleCurve(
      BAND_TOPS_HZ,
      powersBelow,
      harmonics.map((harmonic) => harmonic + side),
      pitchHz,
    ),
  );
  lows[0] = 0;
  for (let i = 0; i < harmonics.length && highs[i] > lows[i]; i++) {
    levelsDb[i] += weight * (powerToDb((highs[i] - lows[i]) / pitchHz) - levelsDb[i]);
  }
}
