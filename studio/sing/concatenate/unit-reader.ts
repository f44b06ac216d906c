import { resample } from "../../../src/dsp/resampler.js";
import { clamp } from "../../../src/dsp/scales.js";
import { isVowel } from "../../lyrics/phones.js";
import { type AbsFrame, glideAround } from "../../transform/abs-ola/frame.js";
import {
  analyseFrame,
  OVERSAMPLING,
  UNVOICED_WINDOW_SECONDS,
  voicedWindowSeconds,
} from "../../transform/abs-ola/frame-analysis.js";
import { STEP_SECONDS, Timeline } from "../../transform/timeline.js";
import { FULL_SCALE } from "../inventory/take.js";
import type { Piece } from "./place-units.js";

/** Room for half of the longest window, with its glide, and for the resampler. */
const MARGIN_SECONDS = 0.08;
/** A pitch further than this from its vowel's, in octaves, is the tracker's error. */
const MAX_STRAY = 0.45;
/** Raised in pitch, a window shrinks in the output. It starts longer, by up to this, so that frames stay few. */
const MAX_WINDOW_GROWTH = 1.6;

/** Analyses the frames of one piece. */
export class UnitReader {
  readonly #sampleRate: number;
  readonly #signal: Float32Array;
  /** The take's time at the signal's first sample, and at the timeline's first step. */
  readonly #signalSeconds: number;
  readonly #timelineSeconds: number;
  readonly #timeline = new Timeline();

  constructor({ instance, fromSeconds, toSeconds }: Piece, sampleRate: number) {
    const { take, marks } = instance;
    const first = Math.floor((fromSeconds - MARGIN_SECONDS) * take.sampleRate);
    const samples = new Float32Array(Math.ceil((toSeconds + MARGIN_SECONDS) * take.sampleRate) - first);
    samples.set(take.samples.subarray(Math.max(0, first), first + samples.length), Math.max(0, -first));
    for (let n = 0; n < samples.length; n++) samples[n] /= FULL_SCALE;
    this.#sampleRate = sampleRate;
    this.#signal = resample(samples, take.sampleRate, OVERSAMPLING * sampleRate);
    this.#signalSeconds = first / take.sampleRate;

    const firstStep = Math.floor(this.#signalSeconds / STEP_SECONDS);
    this.#timelineSeconds = firstStep * STEP_SECONDS;
    for (let step = firstStep; step * STEP_SECONDS < toSeconds + MARGIN_SECONDS; step++) {
      const trackedHz = take.pitchesHz[step] ?? 0;
      const isInVowel = isVowel(instance.phone) && step * STEP_SECONDS > marks[0] && step * STEP_SECONDS < marks[2];
      const isStray = isInVowel && trackedHz > 0 && Math.abs(Math.log2(trackedHz / instance.pitchHz)) > MAX_STRAY;
      this.#timeline.push({
        pitchHz: isStray ? instance.pitchHz : trackedHz,
        stretch: 1,
        pitchRatio: 1,
        envelopeRatio: 1,
      });
    }
  }

  /** The frame at a time of the take, for singing at about `wantedHz`. */
  frameAt(seconds: number, wantedHz: number): AbsFrame {
    const timeline = this.#timeline;
    const time = seconds - this.#timelineSeconds;
    const { pitchHz } = timeline.at(time);
    const speed = wantedHz / pitchHz;
    const growth = clamp(Math.sqrt(speed), 1, MAX_WINDOW_GROWTH);
    const windowSeconds = pitchHz
      ? Math.max(voicedWindowSeconds(pitchHz, speed), speed > 1 ? growth * voicedWindowSeconds(wantedHz, 1) : 0)
      : UNVOICED_WINDOW_SECONDS;
    return analyseFrame(this.#signal, OVERSAMPLING * this.#sampleRate * (seconds - this.#signalSeconds), {
      sampleRate: this.#sampleRate,
      length: Math.min(windowSeconds, 1.5 * MARGIN_SECONDS) * this.#sampleRate,
      pitchHz,
      glide: glideAround(time, windowSeconds, this.#sampleRate, (at) => (pitchHz ? timeline.glideAt(at) : 0)),
    });
  }
}
