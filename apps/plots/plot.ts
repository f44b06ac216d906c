import { html, type Markup } from "./markup.js";

export interface TimeSpan {
  startSeconds: number;
  durationSeconds: number;
}

/** A label, and its place along an axis from 0 to 1. */
export type Tick = [label: string, place: number];

/** The side of a plot's own coordinates; the page stretches it to fit. */
export const SIDE = 1000;
const MAX_TIME_TICKS = 7;
const TIME_STEPS_SECONDS = [0.01, 0.05, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800];

/** In the time of the whole recording. */
export function timeAxis({ startSeconds, durationSeconds }: TimeSpan): Markup {
  const stepSeconds =
    TIME_STEPS_SECONDS.find((step) => durationSeconds / step <= MAX_TIME_TICKS) ??
    3600 * Math.ceil(durationSeconds / 3600 / MAX_TIME_TICKS);
  const labels: Markup[] = [];
  for (let i = Math.ceil(startSeconds / stepSeconds); i * stepSeconds < startSeconds + 0.97 * durationSeconds; i++) {
    const place = (i * stepSeconds - startSeconds) / durationSeconds;
    labels.push(html`<span style="left:${percent(place)}">${Number((i * stepSeconds).toFixed(2))} s</span>`);
  }
  return html`<div class="time" aria-hidden="true">${labels}</div>`;
}

/** The labels are HTML, so that they keep their size on a narrow screen. */
export function plot(title: string | Markup, ticks: Tick[], picture: Markup): Markup {
  const labels = ticks.map(
    ([label, place]) => html`<span aria-hidden="true" style="bottom:${percent(place)}">${label}</span>`,
  );
  return html`<figure><figcaption>${title}</figcaption><div class="plot">${picture}${labels}</div></figure>`;
}

/** One path for each key, which is its class; the later lie on top. */
export function drawing(description: string, stepsByClass: Record<string, string[]>): Markup {
  const paths = Object.entries(stepsByClass).map(([kind, steps]) => html`<path class="${kind}" d="${steps}"/>`);
  return html`<svg role="img" aria-label="${description}" viewBox="0 0 ${SIDE} ${SIDE}"
    preserveAspectRatio="none">${paths}</svg>`;
}

export function point(across: number, up: number): string {
  return `${(SIDE * across).toFixed(1)} ${(SIDE * (1 - up)).toFixed(0)}`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
