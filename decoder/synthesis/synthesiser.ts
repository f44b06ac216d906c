import { glides, periodSamples, TICKS_PER_MS, TICKS_PER_SAMPLE, UNVOICED } from "../../src/clock.js";
import { SampleQueue } from "../../src/dsp/sample-queue.js";
import { dbToAmplitude, dbToPower, powerToDb } from "../../src/dsp/scales.js";
import type { FrameSound } from "../../src/frame-sound.js";
import { BANDWIDTH_HZ } from "../../src/model/layout.js";
import { HarmonicPhases } from "./harmonic-phases.js";
import { NoiseBand } from "./noise-band.js";
import { PulseTable } from "./pulse-table.js";

/** Long blocks shape the bass finely; short ones follow consonants. */
const BASS_BLOCK = 1024;
const TREBLE_BLOCK = 256;
const CROSSOVER_HZ = 187.5;
/** How far the breath noise swings with the glottal cycle, in amplitude. */
const BREATH_MODULATION = 0.15;

/** The output trails the end of the last frame by at most this. */
export const SYNTHESIS_DELAY_SAMPLES = TREBLE_BLOCK;

/** The sound at one end of a frame, ready to render. */
interface Knot {
  period: number;
  gainDb: number;
  pulse: PulseTable | undefined;
  /** The bass is at a power of 0 dB, and gets its level afterwards. */
  noiseDb: Float64Array[];
  bassDb: number;
}

/** Renders frames at the codec's rate: LF pulses through the tract, plus noise, moving from one frame's end to the next. */
export class Synthesiser {
  readonly #voice: SampleQueue;
  readonly #breathSwing: SampleQueue;
  /** A bass block lasts 43 ms, and would ring on into a silence; so its level is set sample by sample. */
  readonly #bassLevel: SampleQueue;
  readonly #bands: NoiseBand[];
  readonly #phases = new HarmonicPhases();
  #clockTicks: number;
  #nextOutput: number;
  #previous: Knot | undefined;

  constructor(firstSample = 0) {
    this.#voice = new SampleQueue(firstSample);
    this.#breathSwing = new SampleQueue(firstSample);
    this.#bassLevel = new SampleQueue(firstSample);
    this.#bands = [
      new NoiseBand(BASS_BLOCK, 0, CROSSOVER_HZ, SYNTHESIS_DELAY_SAMPLES, firstSample),
      new NoiseBand(TREBLE_BLOCK, CROSSOVER_HZ, BANDWIDTH_HZ, SYNTHESIS_DELAY_SAMPLES, firstSample),
    ];
    this.#clockTicks = firstSample * TICKS_PER_SAMPLE;
    this.#nextOutput = firstSample;
  }

  push({ lengthTicks, periodCount, bend, spectrum, source }: FrameSound): void {
    if (!glides(this.#previous?.period ?? UNVOICED, spectrum.period)) this.#phases.clear();
    const [bassDensityDb, trebleDensityDb] = this.#bands.map((band) => band.densityDb(spectrum));
    const bassDb = powerToDb(bassDensityDb.reduce((sum, db) => sum + dbToPower(db), 0));
    const to: Knot = {
      period: spectrum.period,
      gainDb: spectrum.gainDb,
      pulse: source && new PulseTable(spectrum, source, this.#phases, lengthTicks / TICKS_PER_MS),
      noiseDb: [bassDensityDb.map((db) => db - bassDb), trebleDensityDb],
      bassDb,
    };
    const from = this.#previous ?? to;
    const start = this.#clockTicks / TICKS_PER_SAMPLE;
    this.#clockTicks += lengthTicks;
    const end = this.#clockTicks / TICKS_PER_SAMPLE;
    this.#voice.reserve(Math.ceil(end));
    this.#breathSwing.reserve(Math.ceil(end));
    if (glides(from.period, to.period)) this.#glide(start, end, from, to, periodCount, bend);
    else {
      if (from.period !== UNVOICED) this.#fade(start, end, from, (end - start) / periodSamples(from.period), 1, 0);
      if (to.period !== UNVOICED) this.#fade(start, end, to, periodCount, 0, 1);
    }
    this.#bands.forEach((band, i) => {
      band.render(start, end, from.noiseDb[i], to.noiseDb[i]);
    });
    this.#rampBass(start, end, from.bassDb, to.bassDb);
    this.#previous = to;
  }

  /** Completes the output up to the end of the last frame. */
  finish(): void {
    const end = this.#clockTicks / TICKS_PER_SAMPLE;
    this.#previous?.noiseDb.forEach((db, i) => {
      this.#bands[i].render(end, end + SYNTHESIS_DELAY_SAMPLES + 1, db, db);
    });
  }

  /** The samples that are complete, and have not been taken yet. */
  take(): Float32Array {
    const [bass, treble] = this.#bands;
    const first = this.#nextOutput;
    const end = Math.min(Math.ceil(this.#clockTicks / TICKS_PER_SAMPLE), bass.readySample, treble.readySample);
    const samples = new Float32Array(Math.max(0, end - first));
    const queues = [this.#voice, this.#breathSwing, this.#bassLevel, bass.output, treble.output];
    const [voice, swing, level, low, high] = queues.map((queue) => queue.data.subarray(first - queue.start));
    for (let n = 0; n < samples.length; n++) samples[n] = voice[n] + low[n] * level[n] + high[n] * (1 + swing[n]);
    this.#nextOutput += samples.length;
    for (const queue of queues) queue.release(this.#nextOutput);
    return samples;
  }

  #rampBass(start: number, end: number, fromDb: number, toDb: number): void {
    this.#bassLevel.reserve(Math.ceil(end));
    const { data, start: origin } = this.#bassLevel;
    const dbPerSample = (toDb - fromDb) / Math.max(1, end - start);
    const growth = dbToAmplitude(dbPerSample);
    let amplitude = dbToAmplitude(fromDb + dbPerSample * (Math.ceil(start) - start));
    for (let n = Math.ceil(start); n < end; n++, amplitude *= growth) data[n - origin] = amplitude;
  }

  /** One note: the pitch moves in a straight line, the gain in a straight line in dB, and the pulse shape cross-fades. */
  #glide(start: number, end: number, from: Knot, to: Knot, periodCount: number, bend: number): void {
    const fromPulse = from.pulse as PulseTable;
    const toPulse = to.pulse as PulseTable;
    const perSample = 1 / (end - start);
    const growth = dbToAmplitude((to.gainDb - from.gainDb) * perSample);
    const first = Math.ceil(start);
    let amplitude = dbToAmplitude(from.gainDb) * growth ** (first - start);
    const voice = this.#voice.data.subarray(first - this.#voice.start);
    const swing = this.#breathSwing.data.subarray(first - this.#breathSwing.start);
    for (let n = 0; first + n < end; n++, amplitude *= growth) {
      const share = (first + n - start) * perSample;
      const cycles = periodCount * share * (1 + bend * (share - 1));
      const before = fromPulse.at(cycles);
      voice[n] = amplitude * (before + share * (toPulse.at(cycles) - before));
      swing[n] = breathSwing(cycles);
    }
  }

  /** A note that starts or stops within the frame, at a steady pitch. */
  #fade(start: number, end: number, knot: Knot, periodCount: number, fromShare: number, toShare: number): void {
    const pulse = knot.pulse as PulseTable;
    const amplitude = dbToAmplitude(knot.gainDb);
    for (let n = Math.ceil(start); n < end; n++) {
      const position = (n - start) / (end - start);
      const share = fromShare + position * (toShare - fromShare);
      this.#voice.data[n - this.#voice.start] += share * amplitude * pulse.at(periodCount * position);
      this.#breathSwing.data[n - this.#breathSwing.start] += share * breathSwing(periodCount * position);
    }
  }
}

/** A triangle that peaks at each glottal closure. */
function breathSwing(cycles: number): number {
  return BREATH_MODULATION * (4 * Math.abs(cycles - Math.floor(cycles) - 0.5) - 1);
}
