import { TICKS_PER_MS } from "../clock.js";
import { MelismaError } from "../error.js";
import type { WaveBlock } from "../frame.js";
import type { Model } from "../model/model.js";
import {
  BAND_KINDS,
  type BlockSize,
  binCount,
  PEAK,
  RESOLUTION_COUNT,
  type WaveBand,
  waveBands,
} from "../wave/wave-bands.js";
import { BUCKETS, bucket, ContextSet } from "./scale-model.js";
import type { SymbolCoder } from "./symbol-coder.js";

/** As a context, a resolution counts up to this, less one; the last value means that there is none to go by. */
const SEEN = 9;
export const RESOLUTION_ROWS = BAND_KINDS * SEEN * SEEN;

/** A coded block, spread over its bins, as the next one's context. */
interface CodedBlock extends BlockSize {
  bandCount: number;
  resolutions: Uint8Array;
  weights: Int32Array;
}

/** The order and the contexts of a packet's wave weights. It holds only integers, and only from its own packet. */
export class WaveSyntax {
  readonly countContexts = new ContextSet([2 * 3]);
  readonly weightContexts = new ContextSet([
    BAND_KINDS * RESOLUTION_COUNT,
    BAND_KINDS * BUCKETS * 8,
    BAND_KINDS * BUCKETS,
    (BUCKETS + 1) * RESOLUTION_COUNT,
    (BUCKETS + 1) * RESOLUTION_COUNT,
    (BUCKETS + 1) * 5,
    (BUCKETS + 1) * 5,
    BAND_KINDS * BUCKETS,
  ]);
  readonly #model: Model;
  #last: CodedBlock | undefined;
  #block: CodedBlock = {
    ticks: 0,
    periodCount: 0,
    bandCount: 0,
    resolutions: new Uint8Array(),
    weights: new Int32Array(),
  };
  /** By kind, the resolution of the last such band in this block. */
  #lastOfKind: number[] = [];

  constructor(model: Model) {
    this.#model = model;
  }

  /** Codes one block. A reader passes any block, and gets the real one back. */
  block(coder: SymbolCoder, size: BlockSize, given: WaveBlock): Omit<WaveBlock, "frameCount"> {
    const bands = this.begin(size);
    const last = this.#last;
    this.countContexts.set(0, 2 * (last ? Math.sign(last.periodCount) : 2) + Math.sign(size.periodCount));
    const predicted = Math.min(bands.length, last?.bandCount ?? 0);
    const count =
      predicted +
      coder.signed(this.#model.bandCountModel, this.countContexts.picked, given.resolutions.length - predicted);
    if (count < 0 || count > bands.length)
      throw new MelismaError("damaged", `a block claims ${count} of its ${bands.length} bands`);

    const weights = this.weights;
    const resolutions = Uint8Array.from(bands.slice(0, count), (band, b) => {
      const resolution = coder.choice(this.#model.resolutionTable, this.resolutionRow(band), given.resolutions[b]);
      for (let k = band.start; resolution > 0 && k < band.end; k++) {
        weights[k] = coder.signed(this.#model.waveModel, this.pick(band, resolution, k), given.weights[k]);
      }
      this.settle(band, resolution);
      return resolution;
    });
    this.#block.bandCount = count;
    this.#last = this.#block;
    return { resolutions, weights: weights.slice(0, count === 0 ? 0 : bands[count - 1].end) };
  }

  /** Starts a block, or starts it again. With the methods below, an encoder can price its options band by band. */
  begin({ ticks, periodCount }: BlockSize): WaveBand[] {
    const bins = binCount({ ticks, periodCount });
    this.#block = {
      ticks,
      periodCount,
      bandCount: 0,
      resolutions: new Uint8Array(bins),
      weights: new Int32Array(bins),
    };
    this.#lastOfKind = new Array(BAND_KINDS).fill(SEEN - 1);
    return waveBands(this.#block);
  }

  /** The block's weights so far, by bin. */
  get weights(): Int32Array {
    return this.#block.weights;
  }

  /** The resolution at this band's place in the last block, if there was one. */
  lastResolution({ start, end }: WaveBand): number | undefined {
    return this.#last && (this.#last.resolutions[this.#lastBin((start + end) >> 1)] ?? 0);
  }

  resolutionRow(band: WaveBand): number {
    const before = this.lastResolution(band);
    return (
      (band.kind * SEEN + (before === undefined ? SEEN - 1 : Math.min(SEEN - 2, before))) * SEEN +
      this.#lastOfKind[band.kind]
    );
  }

  settle({ start, end, kind }: WaveBand, resolution: number): void {
    this.#block.resolutions.fill(resolution, start, end);
    this.#lastOfKind[kind] = Math.min(SEEN - 2, resolution);
  }

  /** The contexts of the weight at bin `k`. */
  pick({ start, kind }: WaveBand, resolution: number, k: number): Int32Array {
    const { weights, periodCount, ticks } = this.#block;
    const spacing = 2 * periodCount;
    const offset = spacing === 0 ? 0 : k < spacing ? k - spacing : ((k + periodCount) % spacing) - periodCount;
    const distance = offset < 0 ? -1 - offset : offset;
    const near =
      k === start ? BUCKETS : bucket(2 * Math.abs(weights[k - 1]) + Math.abs(weights[Math.max(start, k - 2)]));
    let sum = 0;
    const from = Math.max(start, k - 8);
    for (let i = from; i < k; i++) sum += Math.abs(weights[i]);
    const contexts = this.weightContexts;
    contexts.set(0, kind * RESOLUTION_COUNT + resolution);
    contexts.set(
      1,
      (kind * BUCKETS + bucket(distance)) * 8 + Math.min(7, bucket(kind === PEAK ? k >> 4 : periodCount >> 1)),
    );
    contexts.set(2, kind * BUCKETS + bucket(Math.floor((k * 8 * TICKS_PER_MS) / ticks)));
    contexts.set(3, near * RESOLUTION_COUNT + resolution);
    contexts.set(
      4,
      (k - from < 3 ? BUCKETS : bucket(Math.floor((4 * sum) / (k - from)))) * RESOLUTION_COUNT + resolution,
    );
    contexts.set(
      5,
      sizesAround(spacing > 0 && k >= spacing + periodCount ? this.#block : undefined, k - spacing, resolution),
    );
    contexts.set(6, sizesAround(this.#last, this.#lastBin(k), resolution));
    contexts.set(7, kind * BUCKETS + bucket(Math.floor(ticks / TICKS_PER_MS / 4)));
    return contexts.picked;
  }

  /** The bin of the last block at the same place among the harmonics, or else at the same frequency. */
  #lastBin(k: number): number {
    const last = this.#last;
    const { periodCount, ticks } = this.#block;
    if (!last) return 0;
    if (periodCount === 0 || last.periodCount === 0) return Math.floor(((2 * k + 1) * last.ticks) / (2 * ticks));
    return Math.floor(((2 * k + 1) * last.periodCount) / (2 * periodCount));
  }
}

/** A context made of the weights around a bin that was coded earlier, and of how its resolution differed. */
function sizesAround(block: CodedBlock | undefined, k: number, resolution: number): number {
  if (!block || k < 1 || k + 1 >= block.weights.length || block.resolutions[k] === 0) return BUCKETS * 5;
  const { weights, resolutions } = block;
  const sizes = Math.abs(weights[k - 1]) + 2 * Math.abs(weights[k]) + Math.abs(weights[k + 1]);
  return bucket(sizes) * 5 + Math.max(0, Math.min(4, 2 + resolution - resolutions[k]));
}
