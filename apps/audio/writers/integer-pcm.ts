import type { IntegerBits } from "./container.js";

/** Rounds to the nearest step. There is no dither: silence stays zero, and decoded singing has noise of its own. */
function toInteger(sample: number, fullScale: number): number {
  // Several times as fast as Math.round.
  const integer = Math.floor(sample * fullScale + 0.5) | 0;
  return integer < fullScale ? integer : fullScale - 1;
}

/** Of samples within ±1. */
export function toIntegers(samples: Float32Array, bits: IntegerBits): Int32Array {
  const fullScale = 1 << (bits - 1);
  const integers = new Int32Array(samples.length);
  for (let n = 0; n < samples.length; n++) integers[n] = toInteger(samples[n], fullScale);
  return integers;
}

/** The same integers, as bytes. */
export function toLittleEndian(samples: Float32Array, bits: IntegerBits): Uint8Array {
  const bytes = new Uint8Array((samples.length * bits) / 8);
  const view = new DataView(bytes.buffer);
  if (bits === 16) {
    for (let n = 0; n < samples.length; n++) view.setInt16(2 * n, toInteger(samples[n], 1 << 15), true);
    return bytes;
  }
  for (let n = 0; n < samples.length; n++) {
    const integer = toInteger(samples[n], 1 << 23);
    view.setInt8(3 * n, integer);
    view.setInt16(3 * n + 1, integer >> 8, true);
  }
  return bytes;
}
