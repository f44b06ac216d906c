import { expect, test } from "vitest";
import { minimumPhase } from "../../../decoder/synthesis/minimum-phase.js";

test("the gain of a two-pole resonator gives that resonator's phase", () => {
  const pitchHz = 50;
  const harmonics = Float64Array.from({ length: 479 }, (_, i) => i + 1);
  const [a1, a2] = [-2 * 0.98 * Math.cos((2 * Math.PI * 900) / 48_000), 0.98 ** 2];
  const denominators = Array.from(harmonics, (h) => {
    const omega = (2 * Math.PI * h * pitchHz) / 48_000;
    return [1 + a1 * Math.cos(omega) + a2 * Math.cos(2 * omega), -a1 * Math.sin(omega) - a2 * Math.sin(2 * omega)];
  });
  const gainsDb = Float64Array.from(denominators, ([real, imag]) => -20 * Math.log10(Math.hypot(real, imag)));
  const phases = minimumPhase(harmonics, gainsDb, pitchHz);
  for (const [i, [real, imag]] of denominators.entries())
    expect(Math.abs(phases[i] + Math.atan2(imag, real))).toBeLessThan(0.05);
});
