import { PEAK, type WaveBand } from "./wave-bands.js";

export const WAVE_VECTOR_UNIT = 16_384;
/** The vectors span this many bins around a harmonic, or its whole band if that is narrower. */
const WIDTHS = [4, 6, 8];
/** Whether each of a block's two overlaps is cut short, which changes how a harmonic spreads. */
const WINDOW_SHAPES = 4;

/** The size of each set of vectors, in the model's order. */
export const WAVE_SET_SIZES: readonly number[] = Array.from({ length: WINDOW_SHAPES }, () => WIDTHS).flat();

/** The set of vectors that codes the middle of a band, and its first bin. Only harmonics have one. */
export function waveSetOf(
  { start, end, kind }: WaveBand,
  windowShape: number,
): { set: number; first: number } | undefined {
  if (kind !== PEAK || end - start < WIDTHS[0]) return undefined;
  let index = WIDTHS.length - 1;
  while (WIDTHS[index] > end - start) index--;
  return { set: windowShape * WIDTHS.length + index, first: (start + end - WIDTHS[index]) / 2 };
}

/**
 * The wave vectors: principal components of the pitch-aligned spectrum around a harmonic (after Kim 2003, 3.4). The
 * middle two are its complex amplitude, and those further out its movement. Elsewhere a weight is just one bin.
 */
export class WaveCodebook {
  /** Orthonormal matrices, a vector to a row. */
  readonly #sets: Float64Array[];
  readonly #before = new Float64Array(Math.max(...WIDTHS));

  constructor(stored: readonly number[]) {
    let at = 0;
    this.#sets = WAVE_SET_SIZES.map((size) => {
      at += size * size;
      return Float64Array.from(stored.slice(at - size * size, at), (value) => value / WAVE_VECTOR_UNIT);
    });
  }

  /** In place, within one band. */
  binsToWeights(values: Float64Array, band: WaveBand, windowShape: number): void {
    this.#rotate(values, band, windowShape, false);
  }

  weightsToBins(values: Float64Array, band: WaveBand, windowShape: number): void {
    this.#rotate(values, band, windowShape, true);
  }

  #rotate(values: Float64Array, band: WaveBand, windowShape: number, isTransposed: boolean): void {
    const place = waveSetOf(band, windowShape);
    if (!place) return;
    const size = WAVE_SET_SIZES[place.set];
    const matrix = this.#sets[place.set];
    const before = this.#before;
    for (let j = 0; j < size; j++) before[j] = values[place.first + j];
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += matrix[isTransposed ? j * size + i : i * size + j] * before[j];
      values[place.first + i] = sum;
    }
  }
}
