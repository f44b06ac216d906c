import { MAX_SIZE } from "../../src/bitstream/scale-model.js";
import type { WaveSyntax } from "../../src/bitstream/wave-syntax.js";
import type { WaveBlock } from "../../src/frame.js";
import type { Model } from "../../src/model/model.js";
import { resolutionOf, type SoundBlock, waveStep } from "../../src/wave/sound-block.js";
import { PEAK, RESOLUTION_COUNT, type WaveBand } from "../../src/wave/wave-bands.js";
import { type BandStakes, bandStakes } from "./wave-hearing.js";

/** The best step has a squared size of this many bits' worth; 6 / ln 2 for a fine quantiser, less with a dead zone. */
const STEP_WORTH_BITS = 6;
/** A harmonic that changes hands between the model and the waveform dips, as their phases differ. This is its cost. */
const SWITCH_SHARE = 0.6;

export interface WaveSettings {
  bitPrice: number;
  referenceDb: number;
  waveformShare: number;
}

/** Chooses, band by band, between the voice model and wave weights, and how fine those are. */
export function quantiseWave(
  model: Model,
  syntax: WaveSyntax,
  block: SoundBlock,
  actual: Float64Array,
  { bitPrice, referenceDb, waveformShare }: WaveSettings,
): WaveBlock {
  const bands = syntax.begin(block);
  const expectation = block.expectation(bands);
  const stakes = bandStakes(block, bands, actual, expectation, referenceDb, waveformShare);
  const { weights } = syntax;

  /** Leaves the band's weights in `weights`. */
  const costAt = (band: WaveBand, { errorWeight }: BandStakes, power: number, resolution: number): number => {
    const step = waveStep(power, resolution);
    const curvature = errorWeight * step * step;
    let cost = 0;
    for (let k = band.start; k < band.end; k++) {
      const row = model.waveModel.row(syntax.pick(band, resolution, k));
      const size = Math.abs(actual[k]) / step;
      const nearest = Math.min(MAX_SIZE, Math.round(size)) | 0;
      const costOf = (q: number): number =>
        curvature * (size - q) * (size - q) + bitPrice * model.waveModel.bits(row, q);
      const q = nearest > 0 && costOf(nearest - 1) < costOf(nearest) ? nearest - 1 : nearest;
      weights[k] = actual[k] < 0 ? -q : q;
      cost += costOf(q);
    }
    return cost;
  };

  const resolutions = Uint8Array.from(bands, (band, b) => {
    const power = expectation.powers[b];
    const row = syntax.resolutionRow(band);
    const priceOf = (resolution: number): number => bitPrice * model.resolutionTable.bits(row, resolution);
    const wasCoded = syntax.lastResolution(band);
    const loyalty =
      band.kind !== PEAK || wasCoded === undefined ? 1 : wasCoded > 0 ? 1 + SWITCH_SHARE : 1 - SWITCH_SHARE;
    let best = 0;
    let bestCost = loyalty * stakes[b].modelCost + priceOf(0);
    // No weights can be worth sending unless the model's cost is at least that of a bit for every other one.
    if (bestCost > 0.5 * bitPrice * (band.end - band.start)) {
      const ideal = resolutionOf(power, Math.sqrt((STEP_WORTH_BITS * bitPrice) / stakes[b].errorWeight));
      const lower = Math.max(1, Math.min(RESOLUTION_COUNT - 2, Math.floor(ideal)));
      for (const resolution of [lower, lower + 1]) {
        const cost = costAt(band, stakes[b], power, resolution) + priceOf(resolution);
        if (cost < bestCost) [best, bestCost] = [resolution, cost];
      }
      if (best === 0) weights.fill(0, band.start, band.end);
      else if (best === lower) costAt(band, stakes[b], power, best);
    }
    syntax.settle(band, best);
    return best;
  });
  const count = resolutions.findLastIndex((resolution) => resolution > 0) + 1;
  return {
    frameCount: block.frames.length,
    resolutions: resolutions.slice(0, count),
    weights: weights.slice(0, count === 0 ? 0 : bands[count - 1].end),
  };
}
