import { RealFft } from "../../../src/dsp/real-fft.js";
import { clamp } from "../../../src/dsp/scales.js";
import { interpolateAt } from "../../../src/dsp/sinc-interpolation.js";
import { type AbsFrame, binPowers, type Component, type Glide, peakOffset, warpedPosition } from "./frame.js";
import { addComponent, fitComponent, hannAt, lobeAt } from "./window-lobe.js";

/** The source is read at twice its rate, where eight taps interpolate the whole band. */
export const OVERSAMPLING = 2;
/** Short enough for a consonant's burst. */
export const UNVOICED_WINDOW_SECONDS = 0.017;
/** Four periods part the harmonics. A shorter window would follow a high voice no better, and would blur the room. */
const WINDOW_PERIODS = 4;
const VOICED_WINDOW_SECONDS = 0.032;
/** The transform is at least this much longer than the window, so that a filter's ringing has room. */
const PADDING = 1.25;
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

/** `signal` is oversampled, and `centre` is an index into it, with a whole window's length to each side. */
export function analyseFrame(signal: Float64Array, centre: number, request: FrameRequest): AbsFrame {
  const { sampleRate, length, pitchHz, glide } = request;
  const fft = RealFft.atLeast(PADDING * length);
  const { size, samples } = fft;
  samples.fill(0);
  samples[0] = interpolateAt(signal, centre);
  for (const way of [-1, 1]) {
    for (let n = 1, time = 0; 2 * n < length; n++) {
      // One step of Newton's method from the last sample's time.
      time += way;
      time -= (warpedPosition(glide, time) - way * n) / (1 + time * (glide.slope + (time * glide.curvature) / 2));
      samples[way > 0 ? n : size - n] = hannAt((2 * n) / length) * interpolateAt(signal, centre + OVERSAMPLING * time);
    }
  }
  fft.forward();
  const frame: AbsFrame = {
    length,
    size,
    binHz: sampleRate / size,
    pitchHz: 0,
    bins: fft.bins.slice(0, size + 2),
    components: [],
    voicing: new Float64Array(),
  };
  return pitchHz > 0 && 3 * pitchHz < sampleRate ? { ...frame, ...findComponents(frame, pitchHz) } : frame;
}

/**
 * Analysis by synthesis (Macon 1996, 2.1.2), with one sinusoid for each harmonic: each is the best fit to what the earlier
 * ones have left, and is then taken away. Going up from the first lets the clean ones correct the pitch for the next.
 */
function findComponents(frame: AbsFrame, roughHz: number): Pick<AbsFrame, "pitchHz" | "components" | "voicing"> {
  const { size, length, binHz } = frame;
  const left = frame.bins.slice();
  const leftPower = (k: number): number => left[2 * k] ** 2 + left[2 * k + 1] ** 2 + Number.MIN_VALUE;
  const powers = binPowers(frame.bins);
  const reach = size / length;
  const components: Component[] = [];
  const shares: number[] = [];
  let spacing = roughHz / binHz;
  let [spacingSum, weightSum] = [0, 0];
  for (let harmonic = 1; (harmonic + 0.5) * spacing < size / 2; harmonic++) {
    const centre = harmonic * spacing;
    let top = Math.round(centre);
    for (let k = Math.round(centre - reach); k <= centre + reach; k++) if (leftPower(k) > leftPower(top)) top = k;
    const component = fitComponent(
      frame,
      left,
      top + peakOffset(leftPower(top - 1), leftPower(top), leftPower(top + 1)),
    );
    addComponent(frame, left, component, -1);
    components.push(component);

    // Eq. 3.26: how much of the band it would explain if it were forced onto its harmonic.
    let bandPower = 0;
    for (let k = Math.ceil(centre - spacing / 2); k < centre + spacing / 2; k++) bandPower += powers[k];
    const share = Math.min(1, (component.power * lobeAt(frame, 0.8 * (component.bin - centre)) ** 2) / bandPower);
    shares.push(share);
    if (share < CLEAN_SHARE || harmonic > PITCH_HARMONICS) continue;
    const weight = share * component.power ** 0.25 * harmonic ** 2;
    spacingSum += (weight * component.bin) / harmonic;
    weightSum += weight;
    spacing = spacingSum / weightSum;
  }
  const voicing = Float64Array.from(shares, (share, i) => {
    const smooth = ((shares[i - 1] ?? share) + 2 * share + (shares[i + 1] ?? share)) / 4;
    return clamp((smooth - NOISE_SHARE) / (VOICED_SHARE - NOISE_SHARE), 0, 1);
  });
  return { pitchHz: spacing * binHz, components, voicing };
}
