import { synthesisKernel } from "./synthesis-kernel.js";

/** Fills `out` with the voice, the bass noise at its level, and the treble noise as the glottal cycle swings it. */
export function mix(
  voice: Float32Array,
  bass: Float32Array,
  level: Float32Array,
  treble: Float32Array,
  swing: Float32Array,
  out: Float32Array,
): void {
  const kernel = synthesisKernel();
  if (!kernel) {
    for (let n = 0; n < out.length; n++) out[n] = voice[n] + bass[n] * level[n] + treble[n] * (1 + swing[n]);
    return;
  }
  const { call, arrays } = kernel;
  const parts = [voice, bass, level, treble, swing];
  for (let start = 0; start < out.length; start += arrays[0].length) {
    const count = Math.min(arrays[0].length, out.length - start);
    for (let i = 0; i < parts.length; i++) arrays[i].set(parts[i].subarray(start, start + count));
    call.mix(...arrays.map((array) => array.byteOffset), count);
    out.set(arrays[0].subarray(0, count), start);
  }
}
