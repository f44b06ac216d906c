import { cosine } from "./cosine-table.js";
import type { AbsFrame, Component } from "./frame.js";

/** A sinusoid's main lobe and first side lobes, in bins of the window's own length. The rest is 41 dB down. */
const REACH = 3;
const STEPS = 256;
const LOBE = Float64Array.from({ length: REACH * STEPS + 2 }, (_, i) => {
  const x = i / STEPS;
  return x === 0 ? 1 : x === 1 ? 0.5 : Math.sin(Math.PI * x) / (Math.PI * x * (1 - x * x));
});

export type Geometry = Pick<AbsFrame, "length" | "size">;

/** The Hann window, at a share of the way from its centre to an end, from −1 to 1. */
export function hannAt(share: number): number {
  return 0.5 + 0.5 * cosine(Math.PI * share);
}

/** The window's transform, this many bins from its peak of 1. */
export function lobeAt({ length, size }: Geometry, distance: number): number {
  return heightAt((distance * length * STEPS) / size);
}

/** Adds a multiple of a component's peak to a spectrum. */
export function addComponent(frame: Geometry, bins: Float64Array, { bin, real, imag }: Component, times: number): void {
  const stepsPerBin = (frame.length * STEPS) / frame.size;
  for (let k = firstBin(bin, stepsPerBin), last = lastBin(bins, bin, stepsPerBin); k <= last; k++) {
    const height = times * heightAt((k - bin) * stepsPerBin);
    bins[2 * k] += height * real;
    bins[2 * k + 1] += height * imag;
  }
}

/** The component at this frequency that leaves the least of a spectrum, and the power that it takes. */
export function fitComponent(frame: Geometry, bins: Float64Array, bin: number): Component & { power: number } {
  const stepsPerBin = (frame.length * STEPS) / frame.size;
  let real = 0;
  let imag = 0;
  let norm = 0;
  for (let k = firstBin(bin, stepsPerBin), last = lastBin(bins, bin, stepsPerBin); k <= last; k++) {
    const height = heightAt((k - bin) * stepsPerBin);
    real += height * bins[2 * k];
    imag += height * bins[2 * k + 1];
    norm += height * height;
  }
  return { bin, real: real / norm, imag: imag / norm, power: (real * real + imag * imag) / norm };
}

function heightAt(steps: number): number {
  return LOBE[Math.min(REACH * STEPS, (Math.abs(steps) + 0.5) | 0)];
}

// The `| 0` keeps a loop's counter an integer, which indexes much faster.
function firstBin(bin: number, stepsPerBin: number): number {
  return Math.max(0, Math.ceil(bin - (REACH * STEPS) / stepsPerBin) | 0);
}

function lastBin(bins: Float64Array, bin: number, stepsPerBin: number): number {
  return Math.min((bins.length >> 1) - 1, Math.floor(bin + (REACH * STEPS) / stepsPerBin) | 0);
}
