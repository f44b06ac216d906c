import { periodToHz } from "../../src/clock.js";
import { type GlottalSource, HARMONIC_NUMBERS } from "../../src/model/glottal-source.js";
import { minimumPhase } from "./minimum-phase.js";

/**
 * The phases follow the model this slowly. A phase that moves is a frequency that is wrong, so following every change
 * of state and every quantisation error would roughen the voice.
 */
const SETTLING_MS = 100;

/** The phase of each harmonic at a glottal closure: the LF pulse's, plus the tract's as a minimum-phase filter. */
export class HarmonicPhases {
  /** A running mean of unit phasors, by harmonic. Only its direction matters. */
  readonly real = new Float64Array(HARMONIC_NUMBERS.length);
  readonly imag = new Float64Array(HARMONIC_NUMBERS.length);

  /** Forgets the last note. */
  clear(): void {
    this.real.fill(0);
    this.imag.fill(0);
  }

  /** Moves on by `lengthMs`, towards the phases of a sound with these harmonic levels. */
  follow(levelDb: Float64Array, period: number, source: GlottalSource, lengthMs: number): void {
    const harmonics = HARMONIC_NUMBERS.subarray(0, levelDb.length);
    const tractDb = levelDb.map((db, i) => db - source.gainsDb[i]);
    const tractPhases = minimumPhase(harmonics, tractDb, periodToHz(period));
    const share = lengthMs / (lengthMs + SETTLING_MS);
    for (let i = 0; i < levelDb.length; i++) {
      const phase = source.phases[i] + tractPhases[i];
      const kept = this.real[i] === 0 && this.imag[i] === 0 ? 0 : 1 - share;
      this.real[i] = kept * this.real[i] + (1 - kept) * Math.cos(phase);
      this.imag[i] = kept * this.imag[i] + (1 - kept) * Math.sin(phase);
    }
  }
}
