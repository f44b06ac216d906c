import { Random } from "../../src/dsp/random.js";
import { RealFft } from "../../src/dsp/real-fft.js";

export const RATE = 48_000;

/** A sum of harmonics up to 16 kHz that follows a pitch curve. By default they fall by 9 dB an octave. */
export function harmonicTone(
  seconds: number,
  pitchHzAt: (seconds: number) => number,
  amplitudeOf: (harmonic: number, seconds: number) => number = (harmonic) => 0.2 / harmonic ** 1.5,
): Float32Array {
  let phase = 0;
  return Float32Array.from({ length: Math.round(seconds * RATE) }, (_, n) => {
    const pitchHz = pitchHzAt(n / RATE);
    phase += (2 * Math.PI * pitchHz) / RATE;
    let sum = 0;
    for (let h = 1; h <= 40 && h * pitchHz < 16_000; h++) sum += amplitudeOf(h, n / RATE) * Math.sin(h * phase + h * h);
    return sum;
  });
}

export function whiteNoise(seconds: number, rms: number, seed = 1): Float32Array {
  const random = new Random(seed);
  return Float32Array.from({ length: Math.round(seconds * RATE) }, () => rms * random.normal());
}

export function mix(a: Float32Array, b: Float32Array): Float32Array {
  return a.map((x, n) => x + b[n]);
}

export function levelDb(samples: ArrayLike<number>): number {
  let sum = 0;
  for (let n = 0; n < samples.length; n++) sum += samples[n] ** 2;
  return 10 * Math.log10(sum / samples.length + 1e-30);
}

export function snrDb(original: Float32Array, copy: Float32Array): number {
  return levelDb(original) - levelDb(original.map((x, n) => x - copy[n]));
}

/** The power in each bin of a Hann window of `size` samples from `start`. */
export function powerSpectrum(samples: Float32Array, start: number, size: number): Float64Array {
  const fft = RealFft.atLeast(size);
  for (let n = 0; n < size; n++) fft.samples[n] = samples[start + n] * Math.sin((Math.PI * n) / size) ** 2;
  fft.forward();
  return new Float64Array(size / 2).map(
    (_, k) => (16 * (fft.bins[2 * k] ** 2 + fft.bins[2 * k + 1] ** 2)) / (3 * size * size),
  );
}

export function bandLevelDb(spectrum: Float64Array, lowHz: number, highHz: number): number {
  const bin = (hz: number) => Math.round((2 * spectrum.length * hz) / RATE);
  return 10 * Math.log10(spectrum.subarray(bin(lowHz), bin(highHz)).reduce((a, b) => a + b, 1e-30));
}

/** The frequency of the strongest partial within a tenth of `nearHz`, over 0.34 s from `start`. */
export function partialHz(samples: Float32Array, start: number, nearHz: number): number {
  const size = 16_384;
  const spectrum = powerSpectrum(samples, start, size).map(Math.log);
  let peak = Math.round((nearHz * size) / RATE / 1.1);
  for (let k = peak; k < (1.1 * nearHz * size) / RATE; k++) if (spectrum[k] > spectrum[peak]) peak = k;
  const [a, b, c] = spectrum.subarray(peak - 1, peak + 2);
  return ((peak + (0.5 * (a - c)) / (a - 2 * b + c)) * RATE) / size;
}

export function cents(hz: number, referenceHz: number): number {
  return 1200 * Math.log2(hz / referenceHz);
}

/** The array, cut at these lengths in turn, over and over. */
export function* inChunks<T extends Uint8Array | Float32Array>(whole: T, lengths: number[]): Generator<T> {
  for (let at = 0, i = 0; at < whole.length; at += lengths[i++ % lengths.length]) {
    yield whole.subarray(at, at + lengths[i % lengths.length]) as T;
  }
}

/** The rms difference of two spectrograms in third octaves and 10 ms, over a floor at −80 dB. It needs no Python. */
export function distanceDb(original: Float32Array, copy: Float32Array): number {
  const squares: number[] = [];
  for (let start = 0; start + 1024 <= original.length; start += 480) {
    const spectra = [original, copy].map((samples) => powerSpectrum(samples, start, 1024));
    for (let hz = 200; hz < 16_000; hz *= 2 ** (1 / 3)) {
      const [a, b] = spectra.map((spectrum) => Math.max(-80, bandLevelDb(spectrum, hz, hz * 2 ** (1 / 3))));
      squares.push((a - b) ** 2);
    }
  }
  return Math.sqrt(squares.reduce((a, b) => a + b) / squares.length);
}
