// The orthonormal type-IV cosine transform, of up to 8,192 points. `src/dsp/dct4.ts` has the plain version.
import { complexFft } from "./fft.as";
import { add, at4, mul, put, put4, sub } from "./vector.as";

const MAX_SIZE = 8192;
const RE = memory.data(2 * MAX_SIZE, 16);
const IM = memory.data(2 * MAX_SIZE, 16);
/** A transform's twiddles start at half its size. */
const COS = memory.data(4 * MAX_SIZE, 16);
const SIN = memory.data(4 * MAX_SIZE, 16);
/** Each power of two that has its twiddles is a bit of this. */
let tabledSizes = 0;

function tabulate(size: i32): void {
  const scale = Math.sqrt(Math.sqrt(2.0 / size));
  for (let n = 0; n < size >> 1; n++) {
    const angle = (-Math.PI * (n + 0.125)) / size;
    put(COS, (size >> 1) + n, f32(scale * Math.cos(angle)));
    put(SIN, (size >> 1) + n, f32(scale * Math.sin(angle)));
  }
  tabledSizes |= size;
}

function putTwiddled(half: i32, n: i32, x: v128, y: v128): void {
  put4(RE, n, sub(mul(x, at4(COS, half + n)), mul(y, at4(SIN, half + n))));
  put4(IM, n, add(mul(x, at4(SIN, half + n)), mul(y, at4(COS, half + n))));
}

/** In place, for a power of two from 32. */
export function dct4(values: usize, size: i32): void {
  const half = size >> 1;
  if ((tabledSizes & size) === 0) tabulate(size);
  for (let n = 0; n < half; n += 4) {
    const x = v128.shuffle<f32>(at4(values, 2 * n), at4(values, 2 * n + 4), 0, 2, 4, 6);
    const y = v128.shuffle<f32>(at4(values, size - 8 - 2 * n), at4(values, size - 4 - 2 * n), 7, 5, 3, 1);
    inline.always(putTwiddled(half, n, x, y));
  }
  complexFft(RE, IM, half);
  for (let n = 0; n < half; n += 4) inline.always(putTwiddled(half, n, at4(RE, n), at4(IM, n)));
  for (let n = 0; n < half; n += 4) {
    const odd = f32x4.neg(at4(IM, half - 4 - n));
    put4(values, 2 * n, v128.shuffle<f32>(at4(RE, n), odd, 0, 7, 1, 6));
    put4(values, 2 * n + 4, v128.shuffle<f32>(at4(RE, n), odd, 2, 5, 3, 4));
  }
}
