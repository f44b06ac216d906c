import { type AbsFrame, binPowers, peakOffset, voicingAt, wrapAngle } from "./frame.js";

/** The share of the way that a clean harmonic goes, in each frame, towards the turn that keeps the pulse's shape. */
const SHAPE_PULL = 0.3;
/** A peak with this many times the power that was there is new, and starts in shape. That keeps an attack sharp. */
const BIRTH_RATIO = 8;
/** A larger change of ln(pitch) is another note. */
const SAME_NOTE = 0.1;
/** Pulses are aligned by so many harmonics, at so many places in a period. */
const ALIGNING_HARMONICS = 12;
const ALIGNING_PLACES = 96;

/** A peak of the spectrum, with the bins down to the troughs on each side. */
interface Peak {
  /** In the frame, before its speed. */
  hz: number;
  power: number;
  /** Its phasor, before the turn. */
  real: number;
  imag: number;
  /** The first bin of the next. */
  endBin: number;
  turn: number;
}

/** How a frame follows the last. */
export interface Advance {
  /** The time between them, in the output and in the source. Frames from unrelated places have none in the source. */
  outputSeconds: number;
  sourceSeconds: number | undefined;
  /** The output's pitch then, over its pitch now. */
  glideRatio: number;
}

interface Turned {
  peaks: Peak[];
  binHz: number;
  pitchHz: number;
  speed: number;
}

/**
 * Turns the phases of each frame so that it overlaps the last one coherently. Harmonics share one time shift, which keeps
 * the pulse's shape (Macon 1996, 4.5). Every other peak carries on the one that was at its frequency, so that the room and
 * the breath do not flutter.
 */
export class PhaseTurner {
  #last: Turned | undefined;
  /** The turn of the fundamental: Macon's time shift, as an angle. */
  #pulseTurn = 0;

  /** In place. Noise overlaps coherently only in part, and `noiseGain` makes up for that. */
  turn(frame: AbsFrame, speed: number, advance: Advance, noiseGain: number): void {
    const { bins, binHz, pitchHz } = frame;
    const peaks = findPeaks(frame);
    const now = { peaks, binHz, pitchHz, speed };
    const lobeHz = (binHz * frame.size) / frame.length;
    const isNew = this.#last ? carryOn(this.#last, now, advance, lobeHz) : [];
    if (pitchHz > 0) this.#followPulse(now, advance);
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
    this.#last = now;
  }

  #followPulse(now: Turned, { outputSeconds, sourceSeconds }: Advance): void {
    const last = this.#last;
    if (!last || sourceSeconds === undefined || !(Math.abs(Math.log(last.pitchHz / now.pitchHz)) < SAME_NOTE)) {
      this.#pulseTurn = bestPulseTurn(now);
      return;
    }
    const cycles =
      (last.pitchHz * last.speed + now.pitchHz * now.speed) * outputSeconds -
      (last.pitchHz + now.pitchHz) * sourceSeconds;
    this.#pulseTurn = wrapAngle(this.#pulseTurn + Math.PI * cycles);
  }
}

/** Gives each peak the turn that continues the last frame's, and says which are new. */
function carryOn(last: Turned, now: Turned, advance: Advance, lobeHz: number): boolean[] {
  const { outputSeconds, sourceSeconds, glideRatio } = advance;
  let at = 0;
  return now.peaks.map((peak) => {
    const expectedHz = (peak.hz * now.speed * glideRatio) / last.speed;
    while (at + 1 < last.peaks.length && (last.peaks[at].endBin - 0.5) * last.binHz < expectedHz) at++;
    const earlier = last.peaks[at];
    const thenHz = Math.abs(earlier.hz - expectedHz) < lobeHz ? earlier.hz : expectedHz;
    const wanted = Math.PI * (thenHz * last.speed + peak.hz * now.speed) * outputSeconds;
    const given =
      sourceSeconds === undefined
        ? Math.atan2(peak.imag, peak.real) - Math.atan2(earlier.imag, earlier.real)
        : Math.PI * (thenHz + peak.hz) * sourceSeconds;
    peak.turn = earlier.turn + wanted - given;
    return peak.power > BIRTH_RATIO * earlier.power;
  });
}

/**
 * The time shift that is nearest to the harmonics' own turns, which aligns the pitch pulses with the last frame's (4.5.2).
 * Macon takes it from the two frames' onsets, and warns that any error in them is then heard.
 */
function bestPulseTurn({ peaks, binHz, pitchHz }: Turned): number {
  const harmonics: Peak[] = [];
  for (const peak of peaks) {
    while (harmonics.length < ALIGNING_HARMONICS && (harmonics.length + 1) * pitchHz < peak.endBin * binHz)
      harmonics.push(peak);
  }
  let [best, bestFit] = [0, Number.NEGATIVE_INFINITY];
  for (let place = 0; place < ALIGNING_PLACES; place++) {
    const turn = (2 * Math.PI * place) / ALIGNING_PLACES;
    const fit = harmonics.reduce(
      (sum, peak, i) => sum + Math.sqrt(peak.power) * Math.cos(peak.turn - (i + 1) * turn),
      0,
    );
    if (fit > bestFit) [best, bestFit] = [turn, fit];
  }
  return best;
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
    peaks.push({
      hz,
      power: powers[k] / length ** 2,
      real: bins[2 * k],
      imag: bins[2 * k + 1],
      endBin: powers.length,
      turn: 0,
    });
    trough = k;
  }
  return peaks.length > 0 ? peaks : [{ hz: 0, power: 0, real: 0, imag: 0, endBin: powers.length, turn: 0 }];
}
