// Accompanied and mixed sound, made from solo clips.
import { Random } from "../../src/dsp/random.js";
import { dbToAmplitude } from "../../src/dsp/scales.js";
import type { Clip } from "../clips.js";

const BEAT_SECONDS = 0.4;
const ATTACK_SECONDS = 0.004;
const DAMPER_SECONDS = 0.03;
const PARTIALS = 16;
/** A stiff string's partial h lies at h √(1 + this × h²) times its pitch. */
const INHARMONICITY = 0.0003;
const MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11];

interface Note {
  /** As MIDI numbers it. */
  key: number;
  beat: number;
  beats: number;
}

/** A bass note and a triad on every other beat, and a higher note between. */
function compose(beatCount: number, random: Random): Note[] {
  const tonic = Math.floor(random.uniform(48, 55));
  const notes: Note[] = [];
  for (let beat = 0; beat < beatCount; beat += 2) {
    const root = Math.floor(random.uniform(0, 6));
    const keyOf = (degree: number): number => tonic + MAJOR_SCALE[degree % 7] + 12 * Math.floor(degree / 7);
    for (const key of [keyOf(root) - 12, keyOf(root), keyOf(root + 2), keyOf(root + 4)])
      notes.push({ key, beat, beats: 2 });
    notes.push({ key: keyOf(root + 7 + 2 * Math.floor(random.uniform(0, 3))), beat: beat + 1, beats: 1 });
  }
  return notes;
}

/** Piano-like chords. A seed gives one piece. */
function accompaniment(sampleCount: number, sampleRate: number, seed: number): Float32Array {
  const random = new Random(seed);
  const out = new Float32Array(sampleCount);
  for (const { key, beat, beats } of compose(sampleCount / sampleRate / BEAT_SECONDS, random)) {
    const pitchHz = 440 * 2 ** ((key - 69) / 12);
    const strength = random.uniform(0.03, 0.06);
    const start = Math.round(beat * BEAT_SECONDS * sampleRate);
    const held = beats * BEAT_SECONDS * sampleRate;
    const length = Math.min(out.length - start, held + 8 * DAMPER_SECONDS * sampleRate);
    const damping = Math.exp(-1 / (DAMPER_SECONDS * sampleRate));
    for (let h = 1; h <= PARTIALS; h++) {
      const phase = random.uniform(0, 2 * Math.PI);
      const step = (2 * Math.PI * h * pitchHz * Math.sqrt(1 + INHARMONICITY * h * h)) / sampleRate;
      if (step >= Math.PI) continue;
      const decay = Math.exp(-(1.2 + 0.35 * h) / sampleRate);
      const twiceCos = 2 * Math.cos(step);
      let amplitude = strength / h ** 1.3;
      for (let n = 0, last = Math.sin(phase - step), wave = Math.sin(phase); n < length; n++) {
        out[start + n] += amplitude * Math.min(1, n / (ATTACK_SECONDS * sampleRate)) * wave;
        amplitude *= n < held ? decay : damping;
        const next = twiceCos * wave - last;
        last = wave;
        wave = next;
      }
    }
  }
  return out;
}

/** The clip over piano-like chords, which are `levelDb` louder than it. */
export function accompanied(clip: Clip, seed: number, levelDb = -6): Clip {
  const chords = accompaniment(clip.samples.length, clip.sampleRate, seed);
  return { ...clip, name: `${clip.name}+piano`, samples: mixed(clip.samples, chords, levelDb) };
}

/** Two clips of one rate at once, for as long as the shorter lasts. */
export function duet(first: Clip, second: Clip, levelDb = 0): Clip {
  if (first.sampleRate !== second.sampleRate) throw new Error(`${first.name} and ${second.name} differ in rate`);
  const length = Math.min(first.samples.length, second.samples.length);
  const samples = mixed(first.samples.subarray(0, length), second.samples.subarray(0, length), levelDb);
  return { ...first, name: `${first.name}+${second.name}`, samples };
}

/** It peaks at half of full scale, as the clips do. */
function mixed(main: Float32Array, other: Float32Array, levelDb: number): Float32Array {
  const energy = (samples: Float32Array): number => samples.reduce((sum, x) => sum + x * x, 0);
  const gain = dbToAmplitude(levelDb) * Math.sqrt(energy(main) / energy(other));
  const sum = main.map((x, n) => x + gain * other[n]);
  const peak = sum.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return sum.map((x) => (0.5 * x) / peak);
}
