// Vowels whose spectrum is known in closed form, and formants found by fitting that form. Melisma's envelope has no part in it.
import { hannWindow } from "../../src/dsp/hann-window.js";
import { type Clip, mean } from "../clips.js";
import { formantBandwidthHz } from "../synthetic-vowel.js";

const RATE_HZ = 48_000;
const UPPER_FORMANTS_HZ = [3500, 4500, 5500, 6500, 7500];
const TOP_HZ = 8000;
const FITTED_TOP_HZ = 3600;
/** The source falls by 6 dB an octave from here. */
const CORNER_HZ = 100;
const WINDOW_SECONDS = 0.1;
/** Each formant is searched in turn, 25% to either side, in steps of 0.1%. */
const SEARCH_RATIOS = Array.from({ length: 447 }, (_, i) => 1.001 ** (i - 223));
const SEARCH_ROUNDS = 3;

/** Of a cascade of resonators, behind the source. */
function responseAt(hz: number, formantsHz: number[]): { gain: number; phase: number } {
  const poles = [...formantsHz, ...UPPER_FORMANTS_HZ].map((f) => [
    1 - (hz / f) ** 2,
    (hz * formantBandwidthHz(f)) / f ** 2,
  ]);
  return [[1, hz / CORNER_HZ], ...poles].reduce(
    ({ gain, phase }, [re, im]) => ({ gain: gain / Math.sqrt(re * re + im * im), phase: phase - Math.atan2(im, re) }),
    { gain: 1, phase: 0 },
  );
}

function harmonicsHz(pitchHz: number, topHz: number): number[] {
  return Array.from({ length: Math.floor(topHz / pitchHz) }, (_, k) => (k + 1) * pitchHz);
}

/** One second, with three formants as given. */
export function steadyVowel(pitchHz: number, formantsHz: number[]): Clip {
  const samples = new Float32Array(RATE_HZ);
  for (const hz of harmonicsHz(pitchHz, TOP_HZ)) {
    const { gain, phase } = responseAt(hz, formantsHz);
    for (let n = 0; n < samples.length; n++) samples[n] += gain * Math.cos((2 * Math.PI * hz * n) / RATE_HZ + phase);
  }
  const peak = samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return { name: `${pitchHz} Hz`, samples: samples.map((x) => (0.25 * x) / peak), sampleRate: RATE_HZ };
}

/** Least squares on the harmonics' log levels, with the gain free, from `startHz` on. The whole form is scaled by `shift`. */
export function fitFormantsHz(
  { samples, sampleRate }: Clip,
  pitchHz: number,
  startHz: number[],
  shift: number,
): number[] {
  const window = hannWindow(WINDOW_SECONDS * sampleRate);
  const middle = samples.subarray((samples.length - window.length) >> 1);
  const measured = harmonicsHz(pitchHz, shift * FITTED_TOP_HZ).map((hz) => {
    const part = (wave: (x: number) => number): number =>
      window.reduce((sum, weight, n) => sum + weight * middle[n] * wave((2 * Math.PI * hz * n) / sampleRate), 0);
    return { hz: hz / shift, amplitude: Math.hypot(part(Math.cos), part(Math.sin)) };
  });
  const misfit = (formantsHz: number[]): number => {
    const errors = measured.map(({ hz, amplitude }) => Math.log(amplitude / responseAt(hz, formantsHz).gain));
    return mean(errors.map((error) => error ** 2)) - mean(errors) ** 2;
  };
  let best = startHz;
  for (let turn = 0; turn < SEARCH_ROUNDS * startHz.length; turn++) {
    const k = turn % startHz.length;
    const tries = SEARCH_RATIOS.map((ratio) => best.with(k, ratio * startHz[k]));
    const misfits = tries.map(misfit);
    best = tries[misfits.indexOf(Math.min(...misfits))];
  }
  return best.map((hz) => shift * hz);
}
