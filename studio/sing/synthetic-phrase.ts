import { Random } from "../../src/dsp/random.js";
import { resample } from "../../src/dsp/resampler.js";

/** What the singer aims at. `voice`, `breath` and `hiss` are the amplitudes of the three sources. */
interface Gesture {
  pitchHz: number;
  formantsHz: number[];
  voice: number;
  breath: number;
  hiss: number;
}

const RENDER_RATE_HZ = 48_000;
const PEAK = 0.5;
/** With the highest note and its vibrato, this stays under the Nyquist frequency. */
const HARMONIC_COUNT = 50;
const VIBRATO_HZ = 5.5;
const VIBRATO_SEMITONES = 0.45;
/** Vibrato grows in over this time on each note. */
const VIBRATO_ONSET_SECONDS = 0.5;
/** The time constant with which the voice follows its aim. */
const GLIDE_SECONDS = 0.02;

const AH = [800, 1150, 2800, 3500, 4950];
const EE = [350, 2200, 2900, 3700, 4950];
const OH = [450, 800, 2830, 3500, 4950];
const FORMANT_BANDWIDTHS_HZ = [90, 100, 130, 150, 200];
/** Signs alternate so that neighbouring formants do not cancel between their peaks. */
const FORMANT_GAINS = [1, -0.8, 0.5, -0.35, 0.15];
const HISS_HZ = 7000;
const HISS_BANDWIDTH_HZ = 3500;

const rest = (pitchHz: number, formantsHz: number[]): Gesture => ({
  pitchHz,
  formantsHz,
  voice: 0,
  breath: 0,
  hiss: 0,
});
const note = (pitchHz: number, vowel: number[]): Gesture => ({ ...rest(pitchHz, vowel), voice: 1, breath: 0.03 });

/** A breath, "sah-ah-ee" rising, a pause, "soh-ah" falling: each gesture with its length in seconds. */
const PHRASE: [number, Gesture][] = [
  [0.3, { ...rest(220, AH), breath: 0.12 }],
  [0.15, { ...rest(220, AH), hiss: 0.08 }],
  [0.45, note(220, AH)],
  [0.35, note(277.18, AH)],
  [0.85, note(329.63, EE)],
  [0.4, rest(293.66, OH)],
  [0.15, { ...rest(293.66, OH), hiss: 0.08 }],
  [0.35, note(293.66, OH)],
  [0.8, note(220, AH)],
  [0.2, rest(220, AH)],
];

/** Four seconds of formant-synthesised singing, for demonstrations and tests. It owes nothing to the codec's model. */
export function syntheticPhrase(sampleRate: number, seed = 1): Float32Array {
  const lengths = PHRASE.map(([seconds]) => Math.round(seconds * RENDER_RATE_HZ));
  const samples = new Float32Array(lengths.reduce((sum, length) => sum + length));
  const singer = new FormantSinger(PHRASE[0][1], seed);
  let position = 0;
  for (const [i, [, gesture]] of PHRASE.entries()) {
    for (let n = 0; n < lengths[i]; n++) samples[position++] = singer.next(gesture, n / RENDER_RATE_HZ);
  }
  const output = resample(samples, RENDER_RATE_HZ, sampleRate);
  const peak = output.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return output.map((sample) => (sample * PEAK) / peak);
}

class FormantSinger {
  readonly #now: Gesture;
  readonly #random: Random;
  readonly #formants = FORMANT_BANDWIDTHS_HZ.map((bandwidthHz) => new BandPass(bandwidthHz));
  readonly #hiss = new BandPass(HISS_BANDWIDTH_HZ);
  #pitchPhase = 0;
  #vibratoPhase = 0;
  #vibratoDepth = 0;

  constructor({ pitchHz, formantsHz }: Gesture, seed: number) {
    this.#now = rest(pitchHz, [...formantsHz]);
    this.#random = new Random(seed);
  }

  next(aim: Gesture, secondsIn: number): number {
    const now = this.#now;
    for (const key of ["pitchHz", "voice", "breath", "hiss"] as const) now[key] = glide(now[key], aim[key]);
    this.#vibratoDepth = glide(this.#vibratoDepth, Math.min(1, secondsIn / VIBRATO_ONSET_SECONDS));
    this.#vibratoPhase += radiansPerSample(VIBRATO_HZ);
    const bendSemitones = VIBRATO_SEMITONES * this.#vibratoDepth * Math.sin(this.#vibratoPhase);
    this.#pitchPhase += radiansPerSample(now.pitchHz * 2 ** (bendSemitones / 12));

    const source = now.voice * sawtooth(this.#pitchPhase) + now.breath * this.#random.normal();
    let sample = this.#hiss.next(now.hiss * this.#random.uniform(-1, 1), HISS_HZ);
    for (const [i, formant] of this.#formants.entries()) {
      now.formantsHz[i] = glide(now.formantsHz[i], aim.formantsHz[i]);
      sample += FORMANT_GAINS[i] * formant.next(source, now.formantsHz[i]);
    }
    return sample;
  }
}

/** A two-pole resonator with zeros at 0 Hz and at Nyquist, which hold its peak gain at 1 as it is retuned. */
class BandPass {
  readonly #radius: number;
  #state1 = 0;
  #state2 = 0;

  constructor(bandwidthHz: number) {
    this.#radius = Math.exp(-radiansPerSample(bandwidthHz) / 2);
  }

  next(input: number, centreHz: number): number {
    const r = this.#radius;
    const state = input + 2 * r * Math.cos(radiansPerSample(centreHz)) * this.#state1 - r * r * this.#state2;
    const output = ((1 - r * r) / 2) * (state - this.#state2);
    this.#state2 = this.#state1;
    this.#state1 = state;
    return output;
  }
}

/** Band-limited, and falling 6 dB an octave like the glottal flow after the lips. */
function sawtooth(phase: number): number {
  const twiceCosine = 2 * Math.cos(phase);
  let sum = 0;
  for (let k = 1, sine = Math.sin(phase), previous = 0; k <= HARMONIC_COUNT; k++) {
    sum += sine / k;
    const next = twiceCosine * sine - previous;
    previous = sine;
    sine = next;
  }
  return sum;
}

function glide(value: number, aim: number): number {
  return value + (aim - value) / (GLIDE_SECONDS * RENDER_RATE_HZ);
}

function radiansPerSample(frequencyHz: number): number {
  return (2 * Math.PI * frequencyHz) / RENDER_RATE_HZ;
}
