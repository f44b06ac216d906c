import { joinChunks } from "../../../src/bitstream/join-chunks.js";
import { Random } from "../../../src/dsp/random.js";
import { SampleQueue } from "../../../src/dsp/sample-queue.js";
import { clamp } from "../../../src/dsp/scales.js";
import type { Engine, EngineSetting } from "../engine.js";
import { OscillatorBank, type Sinusoids, unwrappedAdvance } from "./oscillator-bank.js";
import { PeakPicker } from "./peak-picker.js";
import { Peaks } from "./peaks.js";
import { TrackMatcher, UNMATCHED } from "./track-matcher.js";
import { Tract } from "./tract.js";

/** Between frames of the source. */
const HOP_SECONDS = 0.004;
/** Under this lie offset and drift, which have no pitch to keep or to move. */
const LOWEST_HZ = 10;
const RND = 0,
  GS = 0,
  PS = 0;

/** A frame's peaks, and the sinusoids of the output that they become. */
class Frame implements Sinusoids {
  sourceSample = 0;
  outputSample = 0;
  pitchRatio = 1;
  readonly peaks: Peaks;
  readonly amplitudes: Float64Array;
  readonly frequencies: Float64Array;
  readonly phases: Float64Array;
  /** How far each excitation's phase has run ahead of the source's, in cycles. */
  readonly leads: Float64Array;
  readonly turns: Float64Array;
  readonly gains: Float64Array;
  readonly floors: Float64Array;

  constructor(capacity: number) {
    this.peaks = new Peaks(capacity);
    [this.amplitudes, this.frequencies, this.phases, this.leads, this.turns, this.gains, this.floors] = Array.from(
      { length: 7 },
      () => new Float64Array(capacity),
    );
  }
}

/** Quatieri and McAulay's sine-wave tracks (1986). It needs no pitch, so it serves any mixture of sounds. */
export class TrackEngine implements Engine {
  readonly #setting: EngineSetting;
  readonly #hop: number;
  readonly #picker: PeakPicker;
  readonly #matcher: TrackMatcher;
  readonly #tract: Tract;
  readonly #bank = new OscillatorBank();
  readonly #random = new Random(1);
  readonly #source: SampleQueue<Float32Array>;
  #writtenCount = 0;
  #nextSample = 0;
  #old: Frame;
  #new: Frame;

  constructor(setting: EngineSetting) {
    this.#setting = setting;
    this.#hop = Math.round(HOP_SECONDS * setting.sampleRate);
    this.#picker = new PeakPicker(setting.sampleRate);
    const { maxPeaks, reachSamples } = this.#picker;
    this.#matcher = new TrackMatcher(maxPeaks);
    this.#tract = new Tract(setting, maxPeaks);
    this.#source = new SampleQueue<Float32Array>(-reachSamples, Float32Array);
    this.#old = new Frame(maxPeaks);
    this.#new = new Frame(maxPeaks);
  }

  write(samples: Float32Array): void {
    this.#source.write(this.#writtenCount, samples);
    this.#writtenCount += samples.length;
  }

  render(sourceSeconds: number): Float32Array {
    const pieces: Float32Array[] = [];
    for (; this.#nextSample <= sourceSeconds * this.#setting.sampleRate; this.#nextSample += this.#hop) {
      this.#analyse(this.#nextSample);
      this.#matcher.match(this.#old.peaks, this.#new.peaks);
      pieces.push(this.#synthesise());
      [this.#old, this.#new] = [this.#new, this.#old];
    }
    return joinChunks(Float32Array, pieces);
  }

  #analyse(sample: number): void {
    const { sampleRate, timeline } = this.#setting;
    const [frame, source, seconds] = [this.#new, this.#source, sample / sampleRate];
    source.release(sample - this.#picker.reachSamples);
    source.reserve(sample + this.#picker.reachSamples);
    this.#picker.pick(source.data, sample - source.start, this.#hop, frame.peaks);
    this.#tract.measure(frame.peaks, seconds);
    frame.outputSample = Math.round(timeline.outputAt(seconds) * sampleRate);
    frame.pitchRatio = timeline.at(seconds).pitchRatio;
  }

  /** The output from the old frame to the new. */
  #synthesise(): Float32Array {
    const [old, frame, bank, hop] = [this.#old, this.#new, this.#bank, this.#hop];
    const { peaks } = frame;
    const { earlier, later, hosts } = this.#matcher;
    const { gains, turns } = this.#tract;
    const length = frame.outputSample - old.outputSample;
    // Eq. 5.1: an excitation's phase goes so many times as far as it did in the source.
    const pace = (0.5 * (old.pitchRatio + frame.pitchRatio) * length) / hop;
    const lowest = LOWEST_HZ / this.#setting.sampleRate;
    bank.begin(length);
    for (let j = 0; j < peaks.count; j++) {
      const i = earlier[j];
      const frequency = peaks.frequencies[j];
      const advance =
        i === UNMATCHED
          ? frequency * hop
          : unwrappedAdvance(peaks.phases[j] - old.peaks.phases[i], old.peaks.frequencies[i], frequency, hop);
      // A birth goes on from the peak that it split from, or the two would cancel.
      const parent = i === UNMATCHED ? hosts[j] : i;
      const isDrift = peaks.centres[j] < lowest;
      frame.floors[j] = i === UNMATCHED ? peaks.floors[j] : old.floors[i] + 0.15 * (peaks.floors[j] - old.floors[i]);
      const jitter =
        RND && pace > 1
          ? RND *
            Math.sqrt(Math.max(0, pace - 1.5) * length * peaks.resolutions[j]) *
            clamp((frame.floors[j] - 0.1) / 0.15, 0, 1) *
            this.#random.uniform(-1, 1)
          : 0;
      const lead = isDrift || parent === UNMATCHED ? 0 : old.leads[parent] + (pace - 1) * advance + jitter;
      frame.leads[j] = lead - Math.round(lead);
      frame.turns[j] = isDrift ? 0 : parent === UNMATCHED ? turns[j] : turns[j] + PS * (old.turns[parent] - turns[j]);
      frame.gains[j] = i === UNMATCHED || !GS ? gains[j] : gains[j] * (old.gains[i] / gains[j]) ** GS;
      frame.phases[j] = peaks.phases[j] + frame.leads[j] + frame.turns[j];
      frame.frequencies[j] = frequency * (isDrift ? hop / Math.max(1, length) : frame.pitchRatio);
      frame.amplitudes[j] = frame.frequencies[j] > 0.5 ? 0 : peaks.amplitudes[j] * frame.gains[j];
      if (i !== UNMATCHED && old.amplitudes[i] > 0 && frame.amplitudes[j] > 0) {
        const wanted = isDrift ? advance : pace * advance + jitter + frame.turns[j] - old.turns[i];
        const wrapped = frame.phases[j] - old.phases[i];
        bank.join(old, i, frame, j, wrapped + Math.round(wanted - wrapped));
      } else if (frame.amplitudes[j] > 0) bank.fadeIn(frame, j);
    }
    for (let i = 0; i < old.peaks.count; i++) {
      if (old.amplitudes[i] > 0 && (later[i] === UNMATCHED || frame.amplitudes[later[i]] === 0)) bank.fadeOut(old, i);
    }
    return bank.end();
  }
}
