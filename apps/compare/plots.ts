import type { FrameRecord } from "../../decoder/inspector.js";
import { hzToErb } from "../../src/dsp/scales.js";
import type { Comparison, Sound } from "./comparison.js";
import { html, type Markup } from "./markup.js";
import { COLUMN_COUNT, highestHz, LOWEST_HZ, ROW_COUNT } from "./spectrogram.js";

/** A label, and its place along an axis from 0 to 1. */
type Tick = [label: string, place: number];

/** The side of a plot's own coordinates; the page stretches it to fit. */
const SIDE = 1000;
const MAX_TIME_TICKS = 7;
/** Room above and below the pitch, as a ratio: two semitones. */
const PITCH_MARGIN = 2 ** (2 / 12);
/** Fainter frames do not set the scale of the pitch: a stray one in a pause would flatten the melody. */
const PITCH_SCALE_RANGE_DB = 30;
/** Nor does this share of the time at each extreme, since a whistling consonant has a pitch too. */
const STRAY_SHARE = 0.025;

export function spectrogramPlot({ playbackHz }: Comparison, { shades }: Sound): Markup {
  const [low, high] = [hzToErb(LOWEST_HZ), hzToErb(highestHz(playbackHz))];
  const ticks = [200, 500, 1000, 2000, 4000, 8000, 16_000]
    .map((hz): Tick => [hz < 1000 ? `${hz}` : `${hz / 1000}k`, (hzToErb(hz) - low) / (high - low)])
    .filter(([, place]) => place <= 1);
  const canvas = html`<canvas role="img" aria-label="Spectrogram" width="${COLUMN_COUNT}" height="${ROW_COUNT}"
    data-shades="${Buffer.from(shades).toString("base64")}"></canvas>`;
  return plot("Spectrogram, Hz", ticks, canvas);
}

export function pitchPlot({ coded, durationSeconds }: Comparison, frames: FrameRecord[]): Markup {
  // One scale for all rates.
  const voiced = coded.flatMap((sound) => sound.frames).filter(({ pitchHz }) => pitchHz > 0);
  if (voiced.length === 0) return html`<p class="note">No frame has a pitch.</p>`;
  const floorDb = voiced.reduce((max, { gainDb }) => Math.max(max, gainDb), -Infinity) - PITCH_SCALE_RANGE_DB;
  // One entry for each 5 ms, so that a frame counts by its length.
  const pitchesHz = voiced
    .filter(({ gainDb }) => gainDb >= floorDb)
    .flatMap(({ pitchHz, durationMs }) => new Array<number>(Math.ceil(durationMs / 5)).fill(pitchHz))
    .sort((a, b) => a - b);
  const strays = Math.floor(STRAY_SHARE * pitchesHz.length);
  const lowHz = pitchesHz[strays] / PITCH_MARGIN;
  const highHz = pitchesHz[pitchesHz.length - 1 - strays] * PITCH_MARGIN;
  const placeOf = (hz: number): number => Math.log(hz / lowHz) / Math.log(highHz / lowHz);
  const ticks = [0.15, 0.5, 0.85]
    .map((place) => Math.round(lowHz * (highHz / lowHz) ** place))
    .map((hz): Tick => [`${hz}`, placeOf(hz)]);
  // A frame's pitch is that at its end.
  const steps = frames.map(({ pitchHz, startSeconds, durationMs }, i) => {
    if (pitchHz === 0) return "";
    const end = point((startSeconds + durationMs / 1000) / durationSeconds, placeOf(pitchHz));
    return frames[i - 1]?.pitchHz ? `L${end}` : `M${point(startSeconds / durationSeconds, placeOf(pitchHz))}L${end}`;
  });
  return plot("Pitch, Hz", ticks, drawing("pitch", "Pitch of each voiced frame", steps));
}

export function statePlot({ coded, durationSeconds }: Comparison, frames: FrameRecord[]): Markup {
  const highest = coded.flatMap((sound) => sound.frames).reduce((max, { state }) => Math.max(max, state), 1);
  const placeOf = (state: number): number => 0.1 + (0.8 * state) / highest;
  const steps = frames.map(({ state, startSeconds, durationMs }) => {
    const width = (SIDE * durationMs) / 1000 / durationSeconds;
    return `M${point(startSeconds / durationSeconds, placeOf(state))}h${width.toFixed(1)}`;
  });
  const ticks = [0, highest].map((state): Tick => [`${state}`, placeOf(state)]);
  return plot("State path", ticks, drawing("state", "State of each frame", steps));
}

/** In the time of the whole recording. */
export function timeAxis({ startSeconds, durationSeconds }: Comparison): Markup {
  const stepSeconds = [0.01, 0.05, 0.2, 0.5, 1, 2].find((step) => durationSeconds / step <= MAX_TIME_TICKS) ?? 5;
  const labels: Markup[] = [];
  for (let i = Math.ceil(startSeconds / stepSeconds); i * stepSeconds < startSeconds + 0.97 * durationSeconds; i++) {
    const place = (i * stepSeconds - startSeconds) / durationSeconds;
    labels.push(html`<span style="left:${percent(place)}">${Number((i * stepSeconds).toFixed(2))} s</span>`);
  }
  return html`<div class="time" aria-hidden="true">${labels}</div>`;
}

/** The labels are HTML, so that they keep their size on a narrow screen. */
function plot(title: string, ticks: Tick[], picture: Markup): Markup {
  const labels = ticks.map(
    ([label, place]) => html`<span aria-hidden="true" style="bottom:${percent(place)}">${label}</span>`,
  );
  return html`<figure><figcaption>${title}</figcaption><div class="plot">${picture}${labels}</div></figure>`;
}

function drawing(kind: string, description: string, steps: string[]): Markup {
  return html`<svg class="${kind}" role="img" aria-label="${description}" viewBox="0 0 ${SIDE} ${SIDE}"
    preserveAspectRatio="none"><path d="${steps}"/></svg>`;
}

function point(across: number, up: number): string {
  return `${(SIDE * across).toFixed(1)} ${(SIDE * (1 - up)).toFixed(0)}`;
}

function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
