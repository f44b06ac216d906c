import type { AbsFrame, Component } from "./frame.js";

/** A sinusoid's main lobe and first side lobes, in bins of the window's own length. The rest is 41 dB down. */
const REACH = 3;
const STEPS = 256;
const LOBE = Float64Array.from({ length: REACH * STEPS + 2 }, (_, i) => {
  const x = i / STEPS;
  return x === 0 ? 1 : x === 1 ? 0.5 : Math.sin(Math.PI * x) / (Math.PI * x * (1 - x * x));
});

const HANN_STEPS = 4096;
const HANN = Float64Array.from({ length: HANN_STEPS + 2 }, (_, i) => 0.5 + 0.5 * Math.cos((Math.PI * i) / HANN_STEPS));

type Geometry = Pick<AbsFrame, "length" | "size">;

/** The Hann window, at a share of the way from its centre to an end, from −1 to 1. */
export function hannAt(share: number): number {
  const position = Math.abs(share) * HANN_STEPS;
  const i = position | 0;
  return HANN[i] + (position - i) * (HANN[i + 1] - HANN[i]);
}

/** The window's transform, this many bins from its peak of 1. */
export function lobeAt({ length, size }: Geometry, distance: number): number {
  return LOBE[Math.min(REACH * STEPS, ((Math.abs(distance) * length * STEPS) / size + 0.5) | 0)];
}

/** Adds a multiple of a component's peak to a spectrum. */
export function addComponent(frame: Geometry, bins: Float64Array, { bin, real, imag }: Component, times: number): void {
  for (let k = firstBin(frame, bin), last = lastBin(frame, bins, bin); k <= last; k++) {
    const height = times * lobeAt(frame, k - bin);
    bins[2 * k] += height * real;
    bins[2 * k + 1] += height * imag;
  }
}

/** The component at this frequency that leaves the least of a spectrum, and the power that it takes. */
export function fitComponent(frame: Geometry, bins: Float64Array, bin: number): Component & { power: number } {
  let [real, imag, norm] = [0, 0, 0];
  for (let k = firstBin(frame, bin), last = lastBin(frame, bins, bin); k <= last; k++) {
    const height = lobeAt(frame, k - bin);
    real += height * bins[2 * k];
    imag += height * bins[2 * k + 1];
    norm += height * height;
  }
  return { bin, real: real / norm, imag: imag / norm, power: (real * real + imag * imag) / norm };
}

function firstBin({ length, size }: Geometry, bin: number): number {
  return Math.max(0, Math.ceil(bin - (REACH * size) / length));
}

function lastBin({ length, size }: Geometry, bins: Float64Array, bin: number): number {
  return Math.min(bins.length / 2 - 1, Math.floor(bin + (REACH * size) / length));
}
