import { clamp } from "../../../src/dsp/scales.js";
import type { AbsFrame } from "../../transform/abs-ola/frame.js";
import { addComponent } from "../../transform/abs-ola/window-lobe.js";

/** A vowel counts as voiced up to the first of these, and partly up to the second. */
const VOICED_HZ = 3500;
const PARTLY_VOICED_HZ = 7000;
/** It counts as held from the first of these stretches, and wholly from the second. */
const HELD_FROM = 2;
const HELD_FULL = 4;
/** What stays of the remainder, in amplitude, so that a held vowel is not sterile. */
const KEPT_REMAINDER = 0.15;

/**
 * Readies a vowel's frame for being drawn out. A spoken vowel moves so fast that much of it lies between its harmonics. Held, that
 * would be a hiss or a cluster of false tones, so the frame is drawn towards its components, set on their harmonics.
 */
export function holdVowel(frame: AbsFrame, stretch: number): AbsFrame {
  const { pitchHz, binHz } = frame;
  if (pitchHz === 0) return frame;
  const voicedAt = (hz: number): number => clamp((PARTLY_VOICED_HZ - hz) / (PARTLY_VOICED_HZ - VOICED_HZ), 0, 1);
  const voicing = frame.voicing.map((share, i) => Math.max(share, voicedAt((i + 1) * pitchHz)));
  const held = clamp((stretch - HELD_FROM) / (HELD_FULL - HELD_FROM), 0, 1);
  if (held === 0) return { ...frame, voicing };

  const bins = frame.bins.slice();
  const moved = frame.components.slice(0, Math.floor(PARTLY_VOICED_HZ / pitchHz));
  for (const component of moved) addComponent(frame, bins, component, -1);
  for (let k = 0; 2 * k < bins.length && k * binHz < PARTLY_VOICED_HZ; k++) {
    const gain = 1 - held * (1 - KEPT_REMAINDER) * voicedAt(k * binHz);
    bins[2 * k] *= gain;
    bins[2 * k + 1] *= gain;
  }
  const components = frame.components.slice();
  for (const [i, component] of moved.entries()) {
    components[i] = { ...component, bin: component.bin + held * (((i + 1) * pitchHz) / binHz - component.bin) };
    addComponent(frame, bins, components[i], 1);
  }
  return { ...frame, bins, components, voicing };
}
