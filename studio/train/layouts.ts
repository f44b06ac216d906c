import { MAX_PERIOD, periodToHz } from "../../src/clock.js";
import { erbGridHz, erbWidthHz } from "../../src/dsp/scales.js";
import { Layout, PERIODS_PER_REGISTER, REGISTER_COUNT, UNVOICED_SPACING_HZ } from "../../src/model/layout.js";

/** Distances between level points. Closer points raise the quality that many bits can reach, and cost time. */
const VOICED_SPACING_ERB = 0.6;
const UNVOICED_SPACING_ERB = 0.7;
const TOP_POINT_HZ = 19_000;
const NOISE_POINTS = 24;

function harmonicsOf(pitchHz: number, spacingErb: number): number[] {
  const harmonics = [1];
  for (let h = 1; h * pitchHz < TOP_POINT_HZ; harmonics.push(h)) {
    h += Math.max(1, Math.round((spacingErb * erbWidthHz(h * pitchHz)) / pitchHz));
  }
  return harmonics;
}

/** One layout for each register. */
export function designLayouts(): Layout[] {
  const noiseHz = Float64Array.of(25, 50, 80, 115, ...erbGridHz(160, 17_000, NOISE_POINTS - 4).map(Math.round));
  return Array.from({ length: REGISTER_COUNT }, (_, register) => {
    if (register === 0) return new Layout(harmonicsOf(UNVOICED_SPACING_HZ, UNVOICED_SPACING_ERB), []);
    const middlePeriod = Math.min(MAX_PERIOD, (register - 0.5) * PERIODS_PER_REGISTER);
    return new Layout(harmonicsOf(periodToHz(middlePeriod), VOICED_SPACING_ERB), noiseHz);
  });
}
