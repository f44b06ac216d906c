import { Resampler } from "../../../src/dsp/resampler.js";
import { SampleQueue } from "../../../src/dsp/sample-queue.js";
import { clamp } from "../../../src/dsp/scales.js";
import type { Engine, EngineSetting } from "../engine.js";
import { type Envelope, envelopeDbAt } from "../envelope.js";
import type { Step, Timeline } from "../timeline.js";
import type { AbsFrame, Glide } from "./frame.js";
import { analyseFrame, OVERSAMPLING } from "./frame-analysis.js";
import { envelopeOf, imposeEnvelope, totalDb } from "./frame-envelope.js";
import { OverlapAdd, type Placing } from "./overlap-add.js";
import { PhaseTurner } from "./phase-turner.js";
import { interpolatePhasors } from "./phasor-interpolation.js";
import { estimateOnset, OnsetCorrector, type Pulsed } from "./pulse-onset.js";

/** Four periods part the harmonics. A shorter window would follow a high voice no better, and would blur the room. */
const WINDOW_PERIODS = 4;
const VOICED_SECONDS = 0.032;
const FRAMES_PER_WINDOW = 3;
/** No window is longer, in the source. */
const MAX_WINDOW_SECONDS = 0.2;
/** A glide is measured this far to each side, or over a third of the window. */
const GLIDE_SECONDS = 0.008;
/** Unvoiced sound this near a note moves with it, since it holds the note's start or its echo. The rest has no pitch to move. */
const LEAD_IN_SECONDS = 0.015;
const ECHO_SECONDS = 0.15;
/**
 * Down to this ratio each harmonic keeps its own excitation, which loses nothing. Lower, the breath of the top harmonics would
 * come down into the vowel, so phasor interpolation does the rest.
 */
const LOWEST_SCALING = 0.75;
/** Noise turns tonal as it is drawn out. Its phases are randomised from the first of these factors, and fully from the second. */
const DITHER_FROM = 1.5;
const DITHER_FULL = 2.5;
/** Fully randomised, a frame is a subframe of this share of its length, which widens its peaks until they merge. */
const SUBFRAME_SHARE = 0.5;
/** The sum of the squared windows over their squared sum, for `FRAMES_PER_WINDOW`. */
const INCOHERENT_SHARE = 0.56;

/** Each is on unless it is false here, which shows what it does. */
export interface Refinements {
  phaseRandomisation?: boolean;
  phasorInterpolation?: boolean;
  modulationCompensation?: boolean;
  onsetCorrection?: boolean;
}

export interface LayerSetting extends EngineSetting {
  refinements: Refinements;
  unvoicedSeconds: number;
  /** False for a layer that is only stretched. */
  hasVoice: boolean;
}

interface Planned extends Pulsed {
  frame: AbsFrame;
  envelope: Envelope | undefined;
  placing: Placing;
  /** Where a harmonic reads the envelope, over its own frequency. */
  envelopeScale: number;
  dither: number;
}

/** Steps through the output: analyses a frame at the source's matching time, changes it, and adds it in. */
export class AbsOlaLayer implements Engine {
  readonly #setting: LayerSetting;
  readonly #timeline: Timeline;
  readonly #oversampler: Resampler;
  readonly #signal: SampleQueue;
  readonly #onsets = new OnsetCorrector<Planned>();
  readonly #turner = new PhaseTurner();
  readonly #output = new OverlapAdd();
  #signalEnd = 0;
  #outputSeconds = 0;
  #lastVoicedSeconds = Number.NEGATIVE_INFINITY;
  #last: Planned | undefined;

  constructor(setting: LayerSetting) {
    this.#setting = setting;
    this.#timeline = setting.timeline;
    this.#oversampler = new Resampler(setting.sampleRate, OVERSAMPLING * setting.sampleRate);
    this.#signal = new SampleQueue(this.#signalIndex(-MAX_WINDOW_SECONDS));
  }

  write(samples: Float32Array): void {
    const oversampled = this.#oversampler.push(samples);
    this.#signal.write(this.#signalEnd, oversampled);
    this.#signalEnd += oversampled.length;
  }

  render(sourceSeconds: number): Float32Array {
    const { sampleRate, refinements } = this.#setting;
    for (let seconds = 0; ; ) {
      seconds = this.#timeline.sourceAt(this.#outputSeconds);
      if (seconds > sourceSeconds) break;
      this.#signal.release(this.#signalIndex(seconds - MAX_WINDOW_SECONDS));
      const planned = this.#plan(seconds);
      for (const ready of refinements.onsetCorrection === false ? [planned] : this.#onsets.push(planned))
        this.#add(ready);
    }
    const settled = this.#last ? this.#timeline.outputAt(this.#last.seconds) : 0;
    return this.#output.take((settled - MAX_WINDOW_SECONDS) * sampleRate);
  }

  #plan(seconds: number): Planned {
    const { sampleRate, refinements, unvoicedSeconds, editor } = this.#setting;
    const timeline = this.#timeline;
    const { pitchHz, stretch, pitchRatio: speed, envelopeRatio } = this.#stepAt(seconds);
    const windowSeconds = pitchHz ? Math.max(VOICED_SECONDS, WINDOW_PERIODS / pitchHz) : unvoicedSeconds;
    const glideSeconds = Math.max(GLIDE_SECONDS, windowSeconds / 3);
    const glideAround = (centre: number, reach: number, logPitchAt: (time: number) => number): Glide => {
      const [before, at, after] = [-reach, 0, reach].map((time) => (pitchHz ? logPitchAt(centre + time) : 0));
      const samples = reach * sampleRate;
      return { slope: (after - before) / (2 * samples), curvature: (after + before - 2 * at) / samples ** 2 };
    };
    const frame = analyseFrame(this.#signal.data, OVERSAMPLING * sampleRate * seconds - this.#signal.start, {
      sampleRate,
      length: windowSeconds * sampleRate,
      pitchHz,
      glide: glideAround(seconds, glideSeconds, (time) => timeline.glideAt(time)),
    });

    const dither =
      refinements.phaseRandomisation === false
        ? 0
        : clamp((stretch * speed - DITHER_FROM) / (DITHER_FULL - DITHER_FROM), 0, 1);
    const placing = {
      centre: this.#outputSeconds * sampleRate,
      speed,
      glide: glideAround(this.#outputSeconds, glideSeconds / speed, (time) => {
        const source = timeline.sourceAt(time);
        return timeline.glideAt(source) + Math.log(timeline.at(source).pitchRatio);
      }),
      windowShare: 1 + dither * (SUBFRAME_SHARE - 1),
    };
    this.#outputSeconds += (windowSeconds * Math.min(placing.windowShare / speed, stretch)) / FRAMES_PER_WINDOW;

    const envelopeScale = speed / envelopeRatio;
    const envelope = envelopeScale !== 1 || (editor && frame.pitchHz) ? envelopeOf(frame) : undefined;
    const hasPulse = envelope && frame.pitchHz > 0 && envelopeScale < 1;
    return {
      frame,
      envelope,
      placing,
      envelopeScale,
      dither,
      seconds,
      pitchHz: hasPulse ? frame.pitchHz : 0,
      power: hasPulse ? totalDb(envelope.levelsDb) : 0,
      onset: hasPulse ? estimateOnset(frame, envelope) : 0,
    };
  }

  #stepAt(seconds: number): Step {
    const step = this.#timeline.at(seconds);
    if (!this.#setting.hasVoice) return { ...step, pitchHz: 0, pitchRatio: 1, envelopeRatio: 1 };
    if (step.pitchHz > 0 || this.#timeline.at(seconds + LEAD_IN_SECONDS).pitchHz > 0) this.#lastVoicedSeconds = seconds;
    return seconds - this.#lastVoicedSeconds < ECHO_SECONDS ? step : { ...step, pitchRatio: step.envelopeRatio };
  }

  #add(planned: Planned): void {
    const { placing, seconds, envelope, dither } = planned;
    const frame = envelope ? this.#reshape(planned, envelope) : planned.frame;
    const last = this.#last ?? planned;
    const outputSeconds = (placing.centre - last.placing.centre) / this.#setting.sampleRate;
    const advance = {
      leadSeconds: ((placing.speed + last.placing.speed) / 2) * outputSeconds - (seconds - last.seconds),
      glideRatio: Math.exp(this.#timeline.glideAt(last.seconds) - this.#timeline.glideAt(seconds)),
    };
    this.#turner.turn(frame, advance, dither, INCOHERENT_SHARE);
    this.#output.add(frame, placing);
    this.#last = planned;
  }

  /** Gives each harmonic the level that the envelope has where it will be heard. The loudness stays. */
  #reshape({ frame, envelopeScale, onset, seconds, placing }: Planned, envelope: Envelope): AbsFrame {
    const { refinements, editor } = this.#setting;
    const { spacingHz, levelsDb } = envelope;
    const excited =
      frame.pitchHz > 0 && envelopeScale < 1 && refinements.phasorInterpolation !== false
        ? interpolatePhasors(frame, envelope, {
            ratio: Math.min(1, envelopeScale / LOWEST_SCALING),
            harmonicCount: Math.max(1, Math.floor(levelsDb.length / Math.max(envelopeScale, placing.speed))),
            onset,
            compensatesModulation: refinements.modulationCompensation !== false,
          })
        : frame;
    const present = excited === frame ? envelope : envelopeOf(excited);
    const heardHz = present.levelsDb.map((_, i) => (i + 1) * spacingHz * envelopeScale);
    const wantedDb = heardHz.map((hz) => envelopeDbAt(envelope, hz));
    const lossDb =
      totalDb(levelsDb) - totalDb(wantedDb.filter((_, i) => i === 0 || heardHz[i] <= levelsDb.length * spacingHz));
    const editDbAt = frame.pitchHz > 0 ? editor?.edit(envelope, seconds) : undefined;
    imposeEnvelope(
      excited,
      present,
      wantedDb.map((db, i) => db + lossDb + (editDbAt?.(heardHz[i]) ?? 0)),
    );
    return excited;
  }

  #signalIndex(seconds: number): number {
    return Math.floor(OVERSAMPLING * this.#setting.sampleRate * seconds);
  }
}
