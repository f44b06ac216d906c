import { CODEC_RATE_HZ, frameLength, TICKS_PER_SAMPLE, UNVOICED } from "../../src/clock.js";
import { dbToAmplitude } from "../../src/dsp/scales.js";
import type { Failure, Place } from "./failure.js";
import type { ParsedStream } from "./parsed-stream.js";

export const SAMPLE_BYTES = 4;
const RUN_SAMPLES = 1024;
/** A run's error may be the sum of these shares of its own RMS and of the vector's peak. */
const SHARE_OF_RUN = dbToAmplitude(-50);
const SHARE_OF_PEAK = dbToAmplitude(-100);

/** The output has `sampleCount` samples, and `samples` are those from `firstSample` on. */
export interface ExpectedAudio {
  samples: Float32Array;
  firstSample: number;
  sampleCount: number;
}

export interface Judgement {
  failure?: Failure;
  /** How far the error of the worst run is under the tolerance. Absent if there is no error at all. */
  marginDb?: number;
}

/** Holds a decoder's output to the tolerance. `frames` only serve to say where a fault lies. */
export function compareAudio(expected: ExpectedAudio, output: Uint8Array, frames?: ParsedStream): Judgement {
  const { samples, firstSample, sampleCount } = expected;
  if (output.length !== SAMPLE_BYTES * sampleCount) return { failure: wrongLength(sampleCount, output.length) };
  const view = new DataView(output.buffer, output.byteOffset, output.length);
  const actual = new Float32Array(sampleCount);
  for (let n = 0; n < sampleCount; n++) {
    actual[n] = view.getFloat32(SAMPLE_BYTES * n, true);
    if (Number.isFinite(actual[n])) continue;
    const place = locate(n, frames);
    const message = `${describe(place, frames)}: expected a finite number, got ${actual[n]}`;
    return { failure: { message, place, expected: "a finite number", actual: String(actual[n]) } };
  }

  const floor = SHARE_OF_PEAK * samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  let worstRatio = 0;
  for (let run = 0, start = 0; start < samples.length; run++, start += RUN_SAMPLES) {
    const wanted = samples.subarray(start, start + RUN_SAMPLES);
    const given = actual.subarray(firstSample + start, firstSample + start + wanted.length);
    const errors = wanted.map((sample, n) => given[n] - sample);
    const [error, limit] = [rms(errors), SHARE_OF_RUN * rms(wanted) + floor];
    if (error <= limit) {
      if (error > 0) worstRatio = Math.max(worstRatio, error / limit);
      continue;
    }
    const n = Math.max(
      0,
      errors.findIndex((difference) => Math.abs(difference) > limit),
    );
    const place = { run, ...locate(firstSample + start + n, frames) };
    const values = { expected: wanted[n].toPrecision(6), actual: given[n].toPrecision(6) };
    const size =
      limit === 0
        ? "the run should be silent"
        : `the run's error is ${decibels(error)} dBFS, ${decibels(error / limit)} dB over the tolerance`;
    const message = `run ${run}, ${describe(place, frames)}: expected ${values.expected}, got ${values.actual}; ${size}`;
    const excerpt = { firstSample: firstSample + start, expected: wanted, actual: given.slice() };
    return { failure: { message, section: frames && sectionAt(place, frames), place, ...values, excerpt } };
  }
  return worstRatio > 0 ? { marginDb: Number(decibels(1 / worstRatio)) } : {};
}

function wrongLength(sampleCount: number, byteCount: number): Failure {
  const expected = `${sampleCount} samples`;
  const actual = byteCount % SAMPLE_BYTES === 0 ? `${byteCount / SAMPLE_BYTES} samples` : `${byteCount} bytes`;
  return { message: `length: expected ${expected}, got ${actual}`, section: "2.6", expected, actual };
}

/** With the packet and the frame that hold the sample, if any do. */
function locate(sample: number, stream: ParsedStream | undefined): Place {
  const place = { sample, seconds: sample / CODEC_RATE_HZ };
  const ticks = sample * TICKS_PER_SAMPLE;
  for (const [packet, { startTicks = 0, previousPeriod = 0, frames }] of (stream?.packets ?? []).entries()) {
    if (ticks < startTicks) break;
    let [endTicks, lastPeriod] = [Number(startTicks), previousPeriod];
    for (const [frame, { span = 0, period = 0 }] of frames.entries()) {
      endTicks += frameLength(span, lastPeriod, period).ticks;
      lastPeriod = period;
      if (ticks < endTicks) return { ...place, packet, frame };
    }
  }
  return place;
}

/** The last step of decoding that makes the sound there. */
function sectionAt({ packet, frame = 0 }: Place, { packets }: ParsedStream): string {
  if (packet === undefined) return "5.6";
  const { frames, blocks = [] } = packets[packet];
  if (blocks.some(({ resolutions }) => resolutions?.length > 0)) return "7.4";
  return frames[frame].period === UNVOICED ? "6.6" : "6.4";
}

function describe({ sample, seconds = 0, packet, frame }: Place, stream: ParsedStream | undefined): string {
  const within = packet === undefined ? ", in a gap" : `, packet ${packet}, frame ${frame}`;
  return `sample ${sample} (${seconds.toFixed(4)} s${stream ? within : ""})`;
}

function rms(samples: Float32Array): number {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
}

function decibels(amplitude: number): string {
  return (20 * Math.log10(amplitude)).toFixed(1);
}
