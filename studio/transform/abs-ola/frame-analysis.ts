import { clamp, powerOfTwoAtLeast } from "../../../src/dsp/scales.js";
import { type AbsFrame, binPowers, type Component, type Glide, peakOffset } from "./frame.js";
import { frameSpectrum } from "./frame-spectrum.js";
import { addComponent, fitComponent, lobeAt } from "./window-lobe.js";

export { OVERSAMPLING } from "./frame-spectrum.js";

/** Short enough for a consonant's burst. */
export const UNVOICED_WINDOW_SECONDS = 0.017;
/** Four periods part the harmonics. A shorter window would follow a high voice no better, and would blur the room. */
const WINDOW_PERIODS = 4;
const VOICED_WINDOW_SECONDS = 0.032;
/** The transform is at least this much longer than the window, so that a filter's ringing has room. */
const PADDING = 1.25;
const MIN_SIZE = 16;
/** The share of a band's power that a harmonic takes: in noise, and from where it counts as clean. */
const NOISE_SHARE = 0.5;
const VOICED_SHARE = 0.85;
/** Clean harmonics up to this one refine the pitch. */
const PITCH_HARMONICS = 30;
const CLEAN_SHARE = 0.7;

export interface FrameRequest {
  sampleRate: number;
  /** In samples, and not rounded. */
  length: number;
  /** 0 where unvoiced. */
  pitchHz: number;
  glide: Glide;
}

/** For a frame that will be read at this speed. A slow one grows in the output, and so starts shorter. */
export function voicedWindowSeconds(pitchHz: number, speed: number): number {
  return Math.max(VOICED_WINDOW_SECONDS * Math.min(1, speed), WINDOW_PERIODS / pitchHz);
}

/** `signal` is oversampled, and `centre` is an index into it, with two thirds of a window's length to each side. */
export function analyseFrame(signal: Float32Array, centre: number, request: FrameRequest): AbsFrame {
  const { sampleRate, length, pitchHz, glide } = request;
  const size = powerOfTwoAtLeast(Math.max(MIN_SIZE, PADDING * length));
  const frame: AbsFrame = {
    length,
    size,
    binHz: sampleRate / size,
    pitchHz: 0,
    bins: frameSpectrum(signal, centre, { length, size }, glide),
    components: [],
    voicing: new Float64Array(),
  };
  return pitchHz > 0 && 3 * pitchHz < sampleRate ? Object.assign(frame, findComponents(frame, pitchHz)) : frame;
}

/**
 * Analysis by synthesis (Macon 1996, 2.1.2), with one sinusoid for each harmonic: each is the best fit to what the earlier
 * ones have left, and is then taken away. Going up from the first lets the clean ones correct the pitch for the next.
 */
function findComponents(frame: AbsFrame, roughHz: number): Pick<AbsFrame, "pitchHz" | "components" | "voicing"> {
  const { size, length, binHz } = frame;
  const left = frame.bins.slice();
  const powers = binPowers(frame.bins);
  const reach = size / length;
  const components: Component[] = [];
  const shares: number[] = [];
  let spacing = roughHz / binHz;
  let spacingSum = 0;
  let weightSum = 0;
  for (let harmonic = 1; (harmonic + 0.5) * spacing < size / 2; harmonic++) {
    const centre = harmonic * spacing;
    const component = fitComponent(frame, left, strongestBin(left, centre, reach));
    addComponent(frame, left, component, -1);
    components.push(component);

    // Eq. 3.26: how much of the band it would explain if it were forced onto its harmonic.
    let bandPower = 0;
    for (let k = Math.ceil(centre - spacing / 2) | 0; k < centre + spacing / 2; k++) bandPower += powers[k];
    const share = Math.min(1, (component.power * lobeAt(frame, 0.8 * (component.bin - centre)) ** 2) / bandPower);
    shares.push(share);
    if (share < CLEAN_SHARE || harmonic > PITCH_HARMONICS) continue;
    const weight = share * Math.sqrt(Math.sqrt(component.power)) * harmonic ** 2;
    spacingSum += (weight * component.bin) / harmonic;
    weightSum += weight;
    spacing = spacingSum / weightSum;
  }
  return { pitchHz: spacing * binHz, components, voicing: voicingOf(shares) };
}

/** Where the highest peak lies within `reach` of `centre`, to a fraction of a bin. */
function strongestBin(bins: Float64Array, centre: number, reach: number): number {
  let top = (centre + 0.5) | 0;
  let topPower = powerAt(bins, top);
  for (let k = Math.floor(centre - reach + 0.5) | 0; k <= centre + reach; k++) {
    const power = powerAt(bins, k);
    if (power > topPower) {
      top = k;
      topPower = power;
    }
  }
  return top + peakOffset(powerAt(bins, top - 1), topPower, powerAt(bins, top + 1));
}

function powerAt(bins: Float64Array, k: number): number {
  return bins[2 * k] ** 2 + bins[2 * k + 1] ** 2 + Number.MIN_VALUE;
}

function voicingOf(shares: readonly number[]): Float64Array {
  const voicing = new Float64Array(shares.length);
  for (let i = 0, last = shares.length - 1; i <= last; i++) {
    const smooth = (shares[Math.max(0, i - 1)] + 2 * shares[i] + shares[Math.min(last, i + 1)]) / 4;
    voicing[i] = clamp((smooth - NOISE_SHARE) / (VOICED_SHARE - NOISE_SHARE), 0, 1);
  }
  return voicing;
}
