import type { FrameRecord } from "../../decoder/inspector.js";
import { hzToErb } from "../../src/dsp/scales.js";
import { html, type Markup } from "../plots/markup.js";
import { drawing, plot, point, SIDE, type Tick } from "../plots/plot.js";
import { pitchScale, stateScale } from "../plots/scales.js";
import type { Comparison, Sound } from "./comparison.js";
import { COLUMN_COUNT, highestHz, LOWEST_HZ, ROW_COUNT } from "./spectrogram.js";

/** Fainter frames do not set the scale of the pitch: a stray one in a pause would flatten the melody. */
const PITCH_SCALE_RANGE_DB = 30;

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
    .flatMap(({ pitchHz, durationMs }) => new Array<number>(Math.ceil(durationMs / 5)).fill(pitchHz));
  const { placeOf, ticks } = pitchScale(pitchesHz);
  // A frame's pitch is that at its end.
  const steps = frames.map(({ pitchHz, startSeconds, durationMs }, i) => {
    if (pitchHz === 0) return "";
    const end = point((startSeconds + durationMs / 1000) / durationSeconds, placeOf(pitchHz));
    return frames[i - 1]?.pitchHz ? `L${end}` : `M${point(startSeconds / durationSeconds, placeOf(pitchHz))}L${end}`;
  });
  return plot("Pitch, Hz", ticks, drawing("Pitch of each voiced frame", { pitch: steps }));
}

export function statePlot({ coded, durationSeconds }: Comparison, frames: FrameRecord[]): Markup {
  const highest = coded.flatMap((sound) => sound.frames).reduce((max, { state }) => Math.max(max, state), 1);
  const { placeOf, ticks } = stateScale(highest);
  const steps = frames.map(({ state, startSeconds, durationMs }) => {
    const width = (SIDE * durationMs) / 1000 / durationSeconds;
    return `M${point(startSeconds / durationSeconds, placeOf(state))}h${width.toFixed(1)}`;
  });
  return plot("State path", ticks, drawing("State of each frame", { state: steps }));
}
