import { Inspector } from "../../decoder/inspector.js";

/** The share of a file's voiced time that is in templates: frames with the last one's state, and no weights. */
export function templateShare(bytes: Uint8Array): number {
  const frames = new Inspector().push(bytes);
  let [voicedMs, templateMs] = [0, 0];
  frames.forEach(({ pitchHz, state, weights, durationMs }, i) => {
    if (pitchHz === 0) return;
    voicedMs += durationMs;
    if (state === frames[i - 1]?.state && weights.every((weight) => weight === 0)) templateMs += durationMs;
  });
  return templateMs / voicedMs;
}
