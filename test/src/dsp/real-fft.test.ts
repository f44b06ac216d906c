import { expect, test } from "vitest";
import { Random } from "../../../src/dsp/random.js";
import { RealFft } from "../../../src/dsp/real-fft.js";

test.each([16, 32, 256])("at size %i it is the Fourier sum, and the inverse undoes it", (size) => {
  const random = new Random(size);
  const samples = Float64Array.from({ length: size }, () => random.normal());
  const fft = RealFft.atLeast(size);
  fft.samples.set(samples);
  fft.forward();
  for (let k = 0; k <= size / 2; k++) {
    const sum = (wave: (x: number) => number) =>
      samples.reduce((s, x, n) => s + x * wave((-2 * Math.PI * k * n) / size), 0);
    expect(fft.bins[2 * k]).toBeCloseTo(sum(Math.cos), 9);
    expect(fft.bins[2 * k + 1]).toBeCloseTo(sum(Math.sin), 9);
  }
  fft.inverse();
  for (let n = 0; n < size; n++) expect(fft.samples[n] / size).toBeCloseTo(samples[n], 9);
});
