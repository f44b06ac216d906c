// The mel-cepstral distance of sung songs from the singer's real takes.
import type { LabelledRecording } from "../../studio/index.js";
import { isPause, recognisePhones } from "../../studio/lyrics/phones.js";
import { BAND_COUNT, FRAMES_PER_SECOND, melSpectrogram } from "../../studio/voices/align/mel-spectrogram.js";
import { mean } from "../clips.js";
import { markdownTable, verdict } from "../doc-table.js";
import type { Material, Singer } from "./material.js";

/** From c1: the level is left out. */
const ORDER = 13;
const DB_PER_NEPER = 20 / Math.LN10;
/** Under the mean band power, so that digital silence and a quiet room are alike. */
const FLOOR = 1e-5;
/** The takes were sung to the score, so the alignment need stray no further. */
const MAX_WARP_FRAMES = 50;

export async function likeness({ builtIn, pjs, nit, heldOut, realTakes }: Material): Promise<string> {
  const takes = await realTakes();
  const real = takes.map(cepstra);
  const distancesOf = async ({ sing }: Singer): Promise<number[]> => {
    const distances = [];
    for (const [i, song] of heldOut.entries()) {
      distances.push(warpedDistanceDb(real[i], cepstra(await sing(song)), soundingFrames(takes[i], real[i].length)));
    }
    return distances;
  };
  const [own, plain, other] = [await distancesOf(pjs), await distancesOf(builtIn), await distancesOf(nit)];
  const row = (name: string, distances: number[], target = ""): string[] => [
    name,
    mean(distances).toFixed(2),
    `${Math.min(...distances).toFixed(2)} to ${Math.max(...distances).toFixed(2)}`,
    target,
  ];
  return markdownTable([
    ["Voice", "Mel-cepstral distance, dB", `Range over ${heldOut.length} songs`, "Target"],
    row("PJS: the singer's other songs", own, verdict("Under the built-in voice's", mean(own) < mean(plain))),
    row("Built in", plain),
    row("NIT: another singer", other),
  ]);
}

/** The cosine series of each frame's log amplitude. */
function cepstra({ samples, sampleRate }: { samples: Float32Array; sampleRate: number }): number[][] {
  const powers = melSpectrogram(samples, sampleRate);
  const floor = (FLOOR * powers.reduce((a, b) => a + b)) / powers.length;
  const cosines = Array.from({ length: ORDER }, (_, m) =>
    Array.from({ length: BAND_COUNT }, (_, band) => Math.cos((Math.PI * (m + 1) * (band + 0.5)) / BAND_COUNT)),
  );
  return Array.from({ length: powers.length / BAND_COUNT }, (_, frame) => {
    const logs = powers.slice(frame * BAND_COUNT, (frame + 1) * BAND_COUNT).map((power) => Math.log(power + floor) / 2);
    return cosines.map((cosine) => logs.reduce((sum, log, band) => sum + log * cosine[band], 0) / BAND_COUNT);
  });
}

/** Whether each frame is labelled as other than a pause. */
function soundingFrames({ labels }: LabelledRecording, frameCount: number): boolean[] {
  const flags = new Array<boolean>(frameCount).fill(false);
  for (const [i, phone] of recognisePhones(labels.map(({ text }) => text)).entries()) {
    const [start, end] = [labels[i].startSeconds, labels[i].endSeconds].map((t) => Math.round(t * FRAMES_PER_SECOND));
    flags.fill(phone !== undefined && !isPause(phone), start, end);
  }
  return flags;
}

/**
 * Dynamic time warping, in which each real frame takes one sung frame, 0 to 2 frames after the last. A distance is the
 * rms difference of the two smoothed spectra. Pauses cost nothing, and are not counted.
 */
function warpedDistanceDb(real: number[][], sung: number[][], isSounding: boolean[]): number {
  let costs = new Float64Array(2 * MAX_WARP_FRAMES + 1);
  for (const [i, frame] of real.entries()) {
    const before = costs;
    costs = before.map((cost, k) => {
      const other = sung[Math.min(sung.length - 1, Math.max(0, i + k - MAX_WARP_FRAMES))];
      const distanceDb = DB_PER_NEPER * Math.SQRT2 * Math.hypot(...frame.map((c, m) => c - other[m]));
      return Math.min(cost, before[k - 1] ?? cost, before[k + 1] ?? cost) + (isSounding[i] ? distanceDb : 0);
    });
  }
  return Math.min(...costs) / isSounding.filter(Boolean).length;
}
