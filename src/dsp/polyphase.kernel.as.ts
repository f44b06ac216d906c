// The resampler's inner loop; polyphase-filter.ts has the plain version, and says what the arguments mean.
import { add, all, at4, mulAdd, put, total } from "../simd/vector.as";

export { heapBase } from "../simd/vector.as";

/** Two running sums, so that the additions do not wait for one another. */
function dot(row: usize, taps: usize, count: i32): f32 {
  let even = all(0);
  let odd = all(0);
  for (; count >= 16; count -= 16, row += 64, taps += 64) {
    even = mulAdd(v128.load(row), v128.load(taps), even);
    odd = mulAdd(v128.load(row, 16), v128.load(taps, 16), odd);
    even = mulAdd(v128.load(row, 32), v128.load(taps, 32), even);
    odd = mulAdd(v128.load(row, 48), v128.load(taps, 48), odd);
  }
  for (let i = 0; i < count; i += 4) even = mulAdd(at4(row, i), at4(taps, i), even);
  return inline.always(total(add(even, odd)));
}

export function filter(
  table: usize,
  tapCount: i32,
  phaseCount: i32,
  ticksPerInput: i32,
  ticksPerOutput: i32,
  input: usize,
  offsetTicks: i32,
  output: usize,
  count: i32,
): void {
  const rowBytes = tapCount << 2;
  const stepBytes = (ticksPerOutput / ticksPerInput) << 2;
  const stepTicks = ticksPerOutput % ticksPerInput;
  for (let k = 0; k < count; k++) {
    if (phaseCount === ticksPerInput) {
      put(output, k, inline.always(dot(table + offsetTicks * rowBytes, input, tapCount)));
    } else {
      const phase = (f64(offsetTicks) * phaseCount) / ticksPerInput;
      const row = i32(phase);
      const before = dot(table + row * rowBytes, input, tapCount);
      const after = dot(table + (row + 1) * rowBytes, input, tapCount);
      put(output, k, before + f32(phase - row) * (after - before));
    }
    input += stepBytes;
    offsetTicks += stepTicks;
    if (offsetTicks >= ticksPerInput) {
      offsetTicks -= ticksPerInput;
      input += 4;
    }
  }
}
