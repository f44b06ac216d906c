import { SampleQueue } from "../../src/dsp/sample-queue.js";
import { dbToAmplitude } from "../../src/dsp/scales.js";
import type { PulseTable } from "./pulse-table.js";
import { synthesisKernel } from "./synthesis-kernel.js";

/** How far the breath noise swings with the glottal cycle, in amplitude. */
const BREATH_MODULATION = 0.15;

/** The voice at one end of a frame. */
export interface Note {
  gainDb: number;
  readonly pulse: PulseTable;
}

/** Reads pulse tables along the pitch, in frames that lie between two fractional sample numbers. */
export class VoiceSource {
  readonly output: SampleQueue<Float32Array>;
  /** The share by which the glottal cycle raises the noise. */
  readonly breathSwing: SampleQueue<Float32Array>;

  constructor(firstSample: number) {
    this.output = new SampleQueue(firstSample, Float32Array);
    this.breathSwing = new SampleQueue(firstSample, Float32Array);
  }

  /** Makes room for the next frame, which is silent until a note is put in it. */
  reserve(end: number): void {
    this.output.reserve(Math.ceil(end));
    this.breathSwing.reserve(Math.ceil(end));
  }

  /** One note: the pitch moves in a straight line, the gain in a straight line in dB, and the pulse shape cross-fades. */
  glide(start: number, end: number, from: Note, to: Note, periodCount: number, bend: number): void {
    const first = Math.ceil(start);
    const count = Math.ceil(end) - first;
    const kernel = synthesisKernel();
    if (kernel && count <= kernel.arrays[0].length) {
      const [fromSpline, toSpline, voice, swing] = kernel.arrays;
      fromSpline.set(from.pulse.spline);
      toSpline.set(to.pulse.spline);
      kernel.call.glide(
        fromSpline.byteOffset,
        from.pulse.size,
        toSpline.byteOffset,
        to.pulse.size,
        from.gainDb,
        to.gainDb,
        periodCount,
        bend,
        first - start,
        end - start,
        count,
        BREATH_MODULATION,
        voice.byteOffset,
        swing.byteOffset,
      );
      this.output.write(first, voice.subarray(0, count));
      this.breathSwing.write(first, swing.subarray(0, count));
      return;
    }
    const perSample = 1 / (end - start);
    const growth = dbToAmplitude((to.gainDb - from.gainDb) * perSample);
    let amplitude = dbToAmplitude(from.gainDb) * growth ** (first - start);
    const voice = this.output.from(first);
    const swing = this.breathSwing.from(first);
    for (let n = 0; n < count; n++, amplitude *= growth) {
      const share = (first + n - start) * perSample;
      const cycles = periodCount * share * (1 + bend * (share - 1));
      const before = from.pulse.at(cycles);
      voice[n] = amplitude * (before + share * (to.pulse.at(cycles) - before));
      swing[n] = breathSwing(cycles);
    }
  }

  /** Adds a note that starts or stops within the frame, at a steady pitch. */
  fade(start: number, end: number, note: Note, periodCount: number, fromShare: number, toShare: number): void {
    const first = Math.ceil(start);
    const count = Math.ceil(end) - first;
    const perSample = 1 / (end - start);
    const amplitude = dbToAmplitude(note.gainDb);
    const voice = this.output.from(first);
    const swing = this.breathSwing.from(first);
    for (let n = 0; n < count; n++) {
      const position = (first + n - start) * perSample;
      const share = fromShare + position * (toShare - fromShare);
      voice[n] += share * amplitude * note.pulse.at(periodCount * position);
      swing[n] += share * breathSwing(periodCount * position);
    }
  }
}

/** A triangle that peaks at each glottal closure. */
function breathSwing(cycles: number): number {
  return BREATH_MODULATION * (4 * Math.abs(cycles - Math.floor(cycles) - 0.5) - 1);
}
