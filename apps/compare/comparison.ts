import { setImmediate } from "node:timers/promises";
import { type FrameRecord, Inspector, type StreamSummary } from "../../decoder/inspector.js";
import { decode, Encoder } from "../../index.js";
import { resample } from "../../src/dsp/resampler.js";
import { clamp } from "../../src/dsp/scales.js";
import { wavBytes } from "../audio/write-audio.js";
import type { Excerpt } from "./excerpt.js";
import { spectrogramDb, toShades } from "./spectrogram.js";

/** Rates that every browser plays. */
const MIN_PLAYBACK_HZ = 8000;
const MAX_PLAYBACK_HZ = 48_000;
/** Keeps the picture of a silent recording dark. */
const LOWEST_PEAK_DB = -60;

export interface Sound {
  wav: Uint8Array;
  shades: Uint8Array;
}

export interface CodedSound extends Sound {
  frames: FrameRecord[];
  summary: StreamSummary;
}

export interface Comparison {
  startSeconds: number;
  durationSeconds: number;
  playbackHz: number;
  original: Sound;
  coded: CodedSound[];
}

/** Takes an excerpt through the bytes of a .mlm file at each rate. */
export async function compareRates(excerpt: Excerpt, ratesKbps: readonly number[]): Promise<Comparison> {
  const { samples, sampleRate, startSeconds } = excerpt;
  const playbackHz = clamp(sampleRate, MIN_PLAYBACK_HZ, MAX_PLAYBACK_HZ);
  const played = playbackHz === sampleRate ? samples : resample(samples, sampleRate, playbackHz);
  const levelsDb = spectrogramDb(played, playbackHz);
  // One scale for all, so that a colour is the same level in every picture.
  const peakDb = levelsDb.reduce((peak, db) => Math.max(peak, db), LOWEST_PEAK_DB);
  const original = { wav: await wavBytes(played, playbackHz), shades: toShades(levelsDb, peakDb) };

  const coded: CodedSound[] = [];
  for (const bitrateKbps of ratesKbps) {
    const bytes = await encodeInTurns(excerpt, bitrateKbps);
    const inspector = new Inspector();
    const frames = inspector.push(bytes);
    const heard = decode(bytes, { sampleRate: playbackHz }).samples;
    const shades = toShades(spectrogramDb(heard, playbackHz), peakDb);
    coded.push({ wav: await wavBytes(heard, playbackHz), shades, frames, summary: inspector.end() });
  }
  return { startSeconds, durationSeconds: samples.length / sampleRate, playbackHz, original, coded };
}

/** A second at a time, since Ctrl-C is handled only between turns of the event loop. */
async function encodeInTurns({ samples, sampleRate }: Excerpt, bitrateKbps: number): Promise<Uint8Array> {
  const encoder = new Encoder({ sampleRate, bitrateKbps });
  const pieces: Uint8Array[] = [];
  for (let at = 0; at < samples.length; at += sampleRate) {
    pieces.push(encoder.push(samples.subarray(at, at + sampleRate)));
    await setImmediate();
  }
  return Buffer.concat([...pieces, encoder.end()]);
}
