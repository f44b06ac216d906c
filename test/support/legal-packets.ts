import fc from "fast-check";
import { MAX_SIZE } from "../../src/bitstream/scale-model.js";
import { frameLength, MAX_PERIOD, SPANS_MS, TICKS_PER_MS, UNVOICED } from "../../src/clock.js";
import { Random } from "../../src/dsp/random.js";
import { type Frame, type FramePacket, MAX_BLOCK_MS, MAX_WEIGHTS, type WaveBlock } from "../../src/frame.js";
import { builtInModel } from "../../src/model/built-in-model.js";
import { registerOf } from "../../src/model/layout.js";
import { gainStride, MAX_GAIN, periodStride, STEP_COUNT } from "../../src/model/steps.js";
import { RESOLUTION_COUNT, waveBands } from "../../src/wave/wave-bands.js";

const { model } = builtInModel();

/** Mostly small, and now and then as large as the format allows. */
function anyWeight(random: Random): number {
  const size = random.uniform() < 0.02 ? random.uniform(0, 2 * MAX_SIZE) : -Math.log(random.uniform());
  return (Math.min(MAX_SIZE, Math.floor(size)) * Math.sign(random.normal())) | 0;
}

function anyBlocks(frames: Frame[], previousPeriod: number, random: Random): WaveBlock[] {
  const lengths = frames.map(({ span, period }, i) =>
    frameLength(span, frames[i - 1]?.period ?? previousPeriod, period),
  );
  const blocks: WaveBlock[] = [];
  while (lengths.length > 0) {
    const own = lengths.splice(0, 1);
    const ticks = () => own.reduce((sum, length) => sum + length.ticks, 0);
    while (lengths[0] && ticks() + lengths[0].ticks <= MAX_BLOCK_MS * TICKS_PER_MS && random.uniform() < 0.7) {
      own.push(...lengths.splice(0, 1));
    }
    const periodCount = own.every((l) => l.periodCount > 0) ? own.reduce((sum, l) => sum + l.periodCount, 0) : 0;
    const all = waveBands({ ticks: ticks(), periodCount });
    const bands = all.slice(0, Math.floor(random.uniform(0, all.length + 1)));
    const resolutions = Uint8Array.from(bands, () => random.uniform(0, RESOLUTION_COUNT));
    const weights = new Int32Array(bands.at(-1)?.end ?? 0);
    for (const [b, { start, end }] of bands.entries()) {
      for (let k = start; k < end && resolutions[b] > 0; k++) weights[k] = anyWeight(random);
    }
    blocks.push({ frameCount: own.length, resolutions, weights });
  }
  return blocks;
}

const head = fc.record({
  state: fc.nat(model.states.length - 1),
  period: fc.nat(MAX_PERIOD),
  gain: fc.nat(MAX_GAIN),
  span: fc.nat(SPANS_MS.length - 1),
  step: fc.nat(STEP_COUNT - 1),
});

/** Any packet that the format allows, up to 20 frames. */
export const legalPacket: fc.Arbitrary<FramePacket> = fc
  .record({
    isKey: fc.boolean(),
    previousPeriod: fc.oneof(fc.constant(UNVOICED), fc.nat(MAX_PERIOD)),
    weightLimit: fc.oneof(fc.constant(MAX_WEIGHTS), fc.nat(MAX_WEIGHTS)),
    heads: fc.array(head, { minLength: 1, maxLength: 20 }),
    glides: fc.boolean(),
    hasWaves: fc.boolean(),
    seed: fc.nat(),
  })
  .map(({ isKey, previousPeriod, weightLimit, heads, glides, hasWaves, seed }) => {
    const random = new Random(seed);
    const frames = heads.map(({ state, span, step, ...loose }) => {
      const near = glides ? Math.min(MAX_PERIOD, heads[0].period + (loose.period % 240)) : loose.period;
      const period = model.states[state].isVoiced ? near - (near % periodStride(step)) : UNVOICED;
      const length = Math.min(weightLimit, model.codebooks[registerOf(period)].length);
      const weights = Int32Array.from({ length }, () => anyWeight(random));
      return { state, period, gain: loose.gain - (loose.gain % gainStride(step)), span, step, weights };
    });
    return {
      isKey,
      previousPeriod,
      weightLimit,
      frames,
      blocks: hasWaves ? anyBlocks(frames, previousPeriod, random) : [],
    };
  });
