import { expect, test } from "vitest";
import { measureVoiced } from "../../../encoder/analysis/voiced-spectrum.js";
import { cents, harmonicTone, mix, RATE, whiteNoise } from "../../support/signals.js";

const NOISE_HZ = Float64Array.of(500, 2000, 8000);
const CENTRE = 0.1 * RATE;
const db = (power: number) => 10 * Math.log10(power);

test("in a glide, each harmonic's power is measured within 0.3 dB, and almost none passes for noise", () => {
  const signal = Float64Array.from(harmonicTone(0.2, (t) => 220 * Math.exp(2 * (t - 0.1))));
  const hop = measureVoiced(signal, CENTRE, { pitchHz: 220, slope: 2 / RATE, curvature: 0 }, NOISE_HZ);
  for (let h = 1; h <= 40; h++) {
    expect(Math.abs(db(hop.density[h - 1] * hop.pitchHz) - db((0.2 / h ** 1.5) ** 2 / 2))).toBeLessThan(0.3);
  }
  expect(db(hop.noiseDensity[1] / hop.density[8])).toBeLessThan(-40);
});

test("white noise under a note is measured at its density", () => {
  const signal = Float64Array.from(
    mix(
      harmonicTone(1, () => 300),
      whiteNoise(1, 0.001),
    ),
  );
  const hops = Array.from({ length: 80 }, (_, i) =>
    measureVoiced(signal, CENTRE + 480 * i, { pitchHz: 300, slope: 0, curvature: 0 }, NOISE_HZ),
  );
  for (const band of NOISE_HZ.keys()) {
    const mean = hops.reduce((sum, hop) => sum + hop.noiseDensity[band], 0) / hops.length;
    expect(Math.abs(db(mean) - db(0.001 ** 2 / (RATE / 2)))).toBeLessThan(1);
  }
});

test("a pitch that is 20 cents off is refined to within 1", () => {
  const signal = Float64Array.from(harmonicTone(0.2, () => 220));
  const hop = measureVoiced(signal, CENTRE, { pitchHz: 220 * 2 ** (20 / 1200), slope: 0, curvature: 0 }, NOISE_HZ);
  expect(Math.abs(cents(hop.pitchHz, 220))).toBeLessThan(1);
});
