import { type AbsFrame, binPowers, peakOffset, voicingAt, wrapAngle } from "./frame.js";

/** The share of the way that a clean harmonic goes, in each frame, towards the turn that keeps the pulse's shape. */
const SHAPE_PULL = 0.3;
/** A peak with this many times the power that was there is new, and starts in shape. That keeps an attack sharp. */
const BIRTH_RATIO = 8;
/** A larger change of ln(pitch) is another note. */
const SAME_NOTE = 0.1;

/** A peak of the spectrum, with the bins down to the troughs on each side. */
interface Peak {
  hz: number;
  power: number;
  /** The first bin of the next. */
  endBin: number;
  turn: number;
}

/** How a frame follows the last. */
export interface Advance {
  /** The time between them in the output, times the pitch ratio, less the time between them in the source. */
  leadSeconds: number;
  /** The source's pitch then, over its pitch now. */
  glideRatio: number;
}

/**
 * Turns the phases of each frame so that it overlaps the last one coherently. Harmonics share one time shift, which keeps
 * the pulse's shape (Macon 1996, 4.5.1). Every other peak carries on the one that was at its frequency, so that the room and
 * the breath do not flutter.
 */
export class PhaseTurner {
  #last: { peaks: Peak[]; binHz: number; pitchHz: number } | undefined;
  /** The turn of the fundamental: Macon's time shift, as an angle. */
  #pulseTurn = 0;

  /** In place. Noise overlaps coherently only in part, and `noiseGain` makes up for that. */
  turn(frame: AbsFrame, advance: Advance, noiseGain: number): void {
    const { bins, binHz, pitchHz } = frame;
    const peaks = findPeaks(frame);
    const lobeHz = (binHz * frame.size) / frame.length;
    const isNew = this.#carryOn(peaks, advance, lobeHz);
    this.#followPulse(peaks, frame, advance);
    let k = 0;
    for (let i = 0; i < peaks.length; i++) {
      const peak = peaks[i];
      const harmonic = pitchHz && Math.round(peak.hz / pitchHz);

      const voicing = voicingAt(frame, peak.hz);
      const inShape = harmonic * this.#pulseTurn;
      if (isNew[i]) peak.turn = inShape;
      else if (harmonic > 0 && Math.abs(peak.hz - harmonic * pitchHz) < lobeHz) {
        peak.turn += SHAPE_PULL * voicing * wrapAngle(inShape - peak.turn);
      }
      peak.turn = wrapAngle(peak.turn);

      const gain = noiseGain + voicing * (1 - noiseGain);
      const cos = gain * Math.cos(peak.turn);
      const sin = gain * Math.sin(peak.turn);
      for (; k < peak.endBin; k++) {
        const real = bins[2 * k];
        bins[2 * k] = real * cos - bins[2 * k + 1] * sin;
        bins[2 * k + 1] = real * sin + bins[2 * k + 1] * cos;
      }
    }
    this.#last = { peaks, binHz, pitchHz };
  }

  /** Gives each peak the turn that continues the last frame's, and says which are new. */
  #carryOn(peaks: readonly Peak[], { leadSeconds, glideRatio }: Advance, lobeHz: number): boolean[] {
    if (!this.#last) return [];
    const { peaks: earlier, binHz } = this.#last;
    let at = 0;
    return peaks.map((peak) => {
      const thenHz = peak.hz * glideRatio;
      while (at + 1 < earlier.length && (earlier[at].endBin - 0.5) * binHz < thenHz) at++;
      const { hz, power, turn } = earlier[at];
      peak.turn = turn + Math.PI * leadSeconds * (peak.hz + (Math.abs(hz - thenHz) < lobeHz ? hz : thenHz));
      return peak.power > BIRTH_RATIO * power;
    });
  }

  #followPulse(peaks: readonly Peak[], { pitchHz, binHz }: AbsFrame, { leadSeconds }: Advance): void {
    if (pitchHz === 0) return;
    const lastHz = this.#last?.pitchHz ?? 0;
    this.#pulseTurn = wrapAngle(
      Math.abs(Math.log(lastHz / pitchHz)) < SAME_NOTE
        ? this.#pulseTurn + Math.PI * leadSeconds * (lastHz + pitchHz)
        : (peaks.find(({ endBin }) => endBin * binHz >= pitchHz)?.turn ?? 0),
    );
  }
}

/** They cover every bin. */
function findPeaks({ bins, binHz, length }: AbsFrame): Peak[] {
  const powers = binPowers(bins);
  const peaks: Peak[] = [];
  let trough = 0;
  for (let k = 1; k + 1 < powers.length; k++) {
    if (powers[k] < powers[trough]) trough = k;
    if (powers[k] <= powers[k - 1] || powers[k] < powers[k + 1]) continue;
    if (peaks.length > 0) peaks[peaks.length - 1].endBin = trough + Number(powers[trough - 1] > powers[trough + 1]);
    const hz = (k + peakOffset(powers[k - 1], powers[k], powers[k + 1])) * binHz;
    peaks.push({ hz, power: powers[k] / length ** 2, endBin: powers.length, turn: 0 });
    trough = k;
  }
  return peaks.length > 0 ? peaks : [{ hz: 0, power: 0, endBin: powers.length, turn: 0 }];
}
