import type { VibratoPassage } from "../../../studio/transform/vibrato/passages.js";

/** In a few words, with means over its time. */
export function describeVibrato(passages: readonly VibratoPassage[]): string {
  if (passages.length === 0) return "no vibrato was found";
  const total = (read: (passage: VibratoPassage) => number): number =>
    passages.reduce((sum, passage) => sum + read(passage) * (passage.endSeconds - passage.startSeconds), 0);
  const seconds = total(() => 1);
  const [rateHz, depthCents] = [total((each) => each.rateHz) / seconds, total((each) => each.depthCents) / seconds];
  const count = passages.length === 1 ? "1 passage" : `${passages.length} passages`;
  return `the source has ${seconds.toFixed(1)} s of vibrato in ${count}, at ${rateHz.toFixed(1)} Hz and ±${depthCents.toFixed(0)} cents`;
}
