import type { IntegerBits } from "./container.js";

/** Rounds to the nearest step. There is no dither: silence stays zero, and decoded singing has noise of its own. */
export function toIntegers(samples: Float32Array, bits: IntegerBits): Int32Array {
  const fullScale = 2 ** (bits - 1);
  const integers = new Int32Array(samples.length);
  for (let n = 0; n < samples.length; n++) integers[n] = Math.min(fullScale - 1, Math.round(samples[n] * fullScale));
  return integers;
}

export function toLittleEndian(integers: Int32Array, bits: IntegerBits): Uint8Array {
  const bytes = new Uint8Array((integers.length * bits) / 8);
  for (let n = 0, at = 0; n < integers.length; n++) {
    for (let shift = 0; shift < bits; shift += 8) bytes[at++] = integers[n] >> shift;
  }
  return bytes;
}
