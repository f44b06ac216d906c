import type { Peaks } from "./peaks.js";
import { Spectrum } from "./spectrum.js";

/** Each is rounded to a power of two of samples. A long one parts close partials; a short one follows quick ones. */
const WINDOWS = [
  { seconds: 0.0213, lowHz: 700, highHz: Number.POSITIVE_INFINITY },
  { seconds: 0.0427, lowHz: 100, highHz: 12000 },
  { seconds: 0.0853, lowHz: 0, highHz: 6000 },
  { seconds: 0.1707, lowHz: 0, highHz: 700 },
];
/** Where the bands start. Each chooses its own window. */
const BANDS_HZ = [0, 100, 350, 700, 1500, 3000, 6000, 12_000];
/** Bands of different windows part at the deepest valley within this share of their border. */
const BORDER_PLAY = 0.25;
/** How long the choice of a window remembers: trades flutter against lateness. */
const MEMORY_SECONDS = 0.014;
/** A window's spread counts this much for each doubling of its length, so that a near tie goes to the one that parts more. */
const DOUBLING_DISCOUNT = 0.975;
/** Ripples are joined into peaks no wider than this, which the frame rate can still follow. */
const RIPPLE_HZ = 150;

interface Band {
  /** In cycles a sample. */
  low: number;
  high: number;
  choices: { spectrum: Spectrum; spread: number }[];
}

/** Finds a frame's peaks, in each band under the window that gathers its power into the fewest bins. */
export class PeakPicker {
  /** How far from the centre it reads. */
  readonly reachSamples: number;
  readonly maxPeaks: number;
  readonly #sampleRate: number;
  readonly #spectra: Spectrum[];
  readonly #bands: Band[];

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
    const starts = BANDS_HZ.filter((hz) => hz * (1 + 2 * BORDER_PLAY) < sampleRate / 2);
    const windows = WINDOWS.filter(({ lowHz }) => starts.some((hz) => hz >= lowHz));
    this.#spectra = windows.map(
      ({ seconds, highHz }) =>
        new Spectrum(2 ** Math.round(Math.log2(seconds * sampleRate)), (highHz * (1 + 2 * BORDER_PLAY)) / sampleRate),
    );
    this.#bands = starts.map((hz, i) => ({
      low: hz / sampleRate,
      high: i + 1 < starts.length ? starts[i + 1] / sampleRate : 0.5,
      choices: this.#spectra
        .filter((_, w) => hz >= windows[w].lowHz && hz < windows[w].highHz)
        .map((spectrum) => ({ spectrum, spread: 0 })),
    }));
    this.reachSamples = Math.max(...this.#spectra.map(({ size }) => size / 2));
    this.maxPeaks = this.#spectra.reduce((sum, { re }) => sum + re.length, 0);
  }

  /** Frames come in order, each `hop` samples after the last. */
  pick(signal: Float32Array, centre: number, hop: number, peaks: Peaks): void {
    for (const spectrum of this.#spectra) spectrum.measure(signal, centre);
    const kept = Math.exp(-hop / (MEMORY_SECONDS * this.#sampleRate));
    const chosen = this.#bands.map((band) => choose(band, kept));
    peaks.count = 0;
    let low = 0;
    for (const [i, spectrum] of chosen.entries()) {
      const next = chosen[i + 1];
      if (next === spectrum) continue;
      const high = next ? sharedValley(spectrum, next, this.#bands[i].high) : 0.5;
      peaks.pick(spectrum, low * spectrum.size, high * spectrum.size, (RIPPLE_HZ / this.#sampleRate) * spectrum.size);
      low = high;
    }
  }
}

function choose({ low, high, choices }: Band, kept: number): Spectrum {
  let best = choices[0];
  for (const choice of choices) {
    choice.spread = kept * choice.spread + spreadOf(choice.spectrum, low, high);
    if (choice.spread < best.spread) best = choice;
  }
  return best.spectrum;
}

/** The mean magnitude, scaled to be the same under any window for noise. It is least where the power is most gathered. */
function spreadOf({ magnitudes, size }: Spectrum, low: number, high: number): number {
  const [first, end] = [Math.round(low * size), Math.round(high * size)];
  let sum = 0;
  for (let k = first; k < end; k++) sum += magnitudes[k];
  return (sum / (end - first)) * Math.sqrt(size) * DOUBLING_DISCOUNT ** Math.log2(size);
}

/** The frequency near a border at which both spectra are weakest, so that no partial is cut in two. */
function sharedValley(a: Spectrum, b: Spectrum, border: number): number {
  const [coarse, fine] = a.size < b.size ? [a, b] : [b, a];
  const ratio = fine.size / coarse.size;
  let best = Math.round(border * coarse.size);
  let least = Number.POSITIVE_INFINITY;
  const last = border * (1 + BORDER_PLAY) * coarse.size;
  for (let k = Math.ceil(border * (1 - BORDER_PLAY) * coarse.size); k <= last; k++) {
    const height = coarse.magnitudes[k] + fine.magnitudes[k * ratio];
    if (height < least) [best, least] = [k, height];
  }
  return best / coarse.size;
}
