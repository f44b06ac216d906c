import { Dct4 } from "../dsp/dct4.js";
import type { SampleQueue } from "../dsp/sample-queue.js";
import { clamp } from "../dsp/scales.js";
import { INTERPOLATION_REACH, interpolateAt } from "../dsp/sinc-interpolation.js";

/** A frame's place in time, in fractional samples, and how its pitch moves: (last − first) / (last + first). */
export interface Stretch {
  start: number;
  end: number;
  bend: number;
}

/** A stretch on the warped axis, along which the pitch is constant. */
interface WarpedStretch extends Stretch {
  from: number;
  length: number;
}

/** A block that stands in for a gap can be as short as a tick. */
const MIN_SIZE = 16;
const SLOPE_POINTS = 4096;
/** From a sine window at 0 to a Vorbis-like one at 1: more spreads a harmonic wider, and leaks less into valleys. */
const SLOPE_MIX = 0.5;
/** The window's edge. Its square and its mirror's add up to 1, so that overlapping blocks rebuild the signal. */
const slope = Float64Array.from({ length: SLOPE_POINTS + 2 }, (_, i) => {
  const x = i / SLOPE_POINTS;
  return Math.sin((Math.PI / 2) * (x - (SLOPE_MIX * Math.sin(2 * Math.PI * x)) / (2 * Math.PI)));
});

/** Exact, since times are whole ticks. */
function samplesIn(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** The window at `inside` warped samples within a block's edge, where the overlap reaches `reach` to each side. */
function edgeGain(inside: number, reach: number): number {
  if (inside >= reach) return 1;
  if (inside <= -reach) return 0;
  const position = (SLOPE_POINTS * (inside + reach)) / (2 * reach);
  const i = position | 0;
  return slope[i] + (position - i) * (slope[i + 1] - slope[i]);
}

/**
 * The bins of one block: cosines along the pitch phase, overlapping the blocks on each side (a time-warped
 * MDCT). A steady harmonic falls on two of them, its real and imaginary part, however its pitch moves.
 * Bins are scaled like those of an orthonormal transform at the codec's rate.
 */
export class WarpedTransform {
  /** The cosines are zero outside these fractional sample numbers. */
  readonly startSample: number;
  readonly endSample: number;
  /** Where the overlap with the next block starts. */
  readonly handOverSample: number;
  /** Bit 0 is set if the overlap with the last block is cut short, and bit 1 for the next. */
  readonly windowShape: number;
  readonly #stretches: WarpedStretch[] = [];
  /** The block's start and length on the warped axis, and how far its overlaps reach. */
  readonly #from: number;
  readonly #length: number;
  readonly #leftReach: number;
  readonly #rightReach: number;
  readonly #dct: Dct4;
  readonly #scale: number;

  /** The frames of the block and of its neighbours. With no neighbour, the edge is hard. */
  constructor(before: readonly Stretch[], own: readonly Stretch[], after: readonly Stretch[]) {
    let from = 0;
    let speed = 1;
    const [beforeLength, ownLength, afterLength] = [before, own, after].map((stretches) => {
      const first = from;
      for (const { start, end, bend } of stretches) {
        const length = (speed * (end - start)) / (1 - bend);
        this.#stretches.push({ start, end, bend, from, length });
        from += length;
        speed *= (1 + bend) / (1 - bend);
      }
      return from - first;
    });
    this.#from = beforeLength;
    this.#length = ownLength;
    this.#leftReach = Math.min(beforeLength, ownLength) / 2;
    this.#rightReach = Math.min(ownLength, afterLength) / 2;
    const isShort = (stretches: readonly Stretch[]): number => Number(5 * samplesIn(stretches) < 4 * samplesIn(own));
    this.windowShape = isShort(before) + 2 * isShort(after);
    const samples = samplesIn(own);
    this.#dct = Dct4.of(Math.max(MIN_SIZE, 2 ** Math.ceil(Math.log2(samples))));
    this.#scale = Math.sqrt(samples / this.#dct.size);
    this.startSample = this.#sampleAt(-this.#leftReach);
    this.handOverSample = this.#sampleAt(ownLength - this.#rightReach);
    this.endSample = this.#sampleAt(ownLength + this.#rightReach);
  }

  /** The bins of a signal, which must be there for `INTERPOLATION_REACH` samples beyond the cosines. */
  analyse(signal: SampleQueue): Float64Array {
    const { size } = this.#dct;
    const stride = this.#length / size;
    const folded = new Float64Array(size);
    const last = Math.floor((this.#length + this.#rightReach) / stride - 0.5);
    for (let n = Math.ceil(-this.#leftReach / stride - 0.5) | 0; n <= last; n++) {
      const position = (n + 0.5) * stride;
      const value =
        this.#scale * this.#window(position) * interpolateAt(signal.data, this.#sampleAt(position) - signal.start);
      // Even about the block's start and odd about its end, as the cosines are.
      if (n < 0) folded[-1 - n] += value;
      else if (n < size) folded[n] += value;
      else folded[2 * size - 1 - n] -= value;
    }
    this.#dct.transform(folded);
    return folded;
  }

  /** Adds the sound of these bins to a signal. `bins` is as long as what `analyse` returns, and is overwritten. */
  addTo(signal: SampleQueue, bins: Float64Array): void {
    const { size } = this.#dct;
    this.#dct.transform(bins);
    const margin = size / 2 + INTERPOLATION_REACH + 1;
    const unfolded = new Float64Array(size + 2 * margin);
    unfolded.set(bins, margin);
    for (let n = 0; n < margin; n++) {
      unfolded[margin - 1 - n] = bins[n];
      unfolded[margin + size + n] = -bins[size - 1 - n];
    }
    signal.reserve(Math.ceil(this.endSample));
    const perWarped = size / this.#length;
    for (const { start, end, bend, from, length } of this.#stretches) {
      const stop = Math.min(end, this.endSample);
      for (let n = Math.ceil(Math.max(start, this.startSample)); n < stop; n++) {
        const share = (n - start) / (end - start);
        const position = from - this.#from + length * share * (1 + bend * (share - 1));
        const value = interpolateAt(unfolded, margin + position * perWarped - 0.5);
        signal.data[n - signal.start] += (this.#window(position) * value) / this.#scale;
      }
    }
  }

  #window(position: number): number {
    return position < this.#length / 2
      ? edgeGain(position, this.#leftReach)
      : edgeGain(this.#length - position, this.#rightReach);
  }

  /** The time of a position on the warped axis, counted from the block's start. */
  #sampleAt(position: number): number {
    const warped = this.#from + position;
    let index = this.#stretches.length - 1;
    while (index > 0 && this.#stretches[index].from > warped) index--;
    const { start, end, bend, from, length } = this.#stretches[index];
    const y = clamp((warped - from) / length, 0, 1);
    // The root of y = x (1 + bend (x − 1)), in the form that holds as the bend goes to 0.
    return start + ((end - start) * 2 * y) / (1 - bend + Math.sqrt((1 - bend) * (1 - bend) + 4 * bend * y));
  }
}
