import { add, all, at, at4, div, mul, mulAdd, put, put4, totals } from "../../src/simd/vector.as";

/** In double precision, or a quiet stretch would vanish beside a loud one. */
const RUNNING_ENERGY = memory.data(8 * 2048, 16);

function energyFrom(n: i32, hopSamples: i32): f32 {
  return f32(load<f64>(RUNNING_ENERGY + ((n + hopSamples) << 3)) - load<f64>(RUNNING_ENERGY + (n << 3)));
}

function sumBlock(signal: usize, first: i32, hopSamples: i32, lagCount: i32, slack: i32, block: usize): void {
  let running: f64 = 0;
  for (let n = 0; n < first + hopSamples + slack; n++) {
    running += f64(at(signal, n)) * f64(at(signal, n));
    store<f64>(RUNNING_ENERGY + ((n + 1) << 3), running);
  }
  for (let lag = 0; lag < lagCount; lag += 4) {
    const start = first - max(lag >> 1, lag + 2 - slack);
    let a = all(0);
    let b = a;
    let c = a;
    let d = a;
    for (let early = signal + (start << 2), end = early + (hopSamples << 2); early < end; early += 16) {
      const late = early + (lag << 2);
      const earlier = v128.load(early - 4);
      const later = v128.load(late, 4);
      a = mulAdd(v128.load(early), v128.load(late), a);
      b = mulAdd(v128.load(early), later, b);
      c = mulAdd(earlier, later, c);
      d = mulAdd(earlier, v128.load(late, 8), d);
    }
    put4(block, lag, inline.always(totals(a, b, c, d)));
    for (let i = 0; i < 4; i++) {
      put(block, lagCount + lag + i, energyFrom(start - (i >> 1), hopSamples));
      put(block, 2 * lagCount + lag + i, energyFrom(start - (i >> 1) + lag + i, hopSamples));
    }
  }
}

function windowed(blocks: usize, size: i32, inner: i32, index: i32, middle: v128, outer: v128): v128 {
  const centre = index + inner * size;
  const last = index + ((inner + 3) % 6) * size;
  const sum = add(at4(blocks, centre), at4(blocks, centre + size));
  const middles = add(at4(blocks, centre - size), at4(blocks, centre + 2 * size));
  return mulAdd(outer, add(at4(blocks, centre - 2 * size), at4(blocks, last)), mulAdd(middle, middles, sum));
}

export function correlate(
  signal: usize,
  first: i32,
  hopSamples: i32,
  lagCount: i32,
  slack: i32,
  blocks: usize,
  inner: i32,
  shares: usize,
  silentEnergy: f32,
  out: usize,
): void {
  const size = 3 * lagCount;
  sumBlock(signal, first, hopSamples, lagCount, slack, blocks + 20 * size);
  for (let lag = 0; lag < lagCount; lag += 4) {
    const middle = at4(shares, lag);
    const outer = at4(shares, lagCount + lag);
    const product = inline.always(windowed(blocks, size, inner, lag, middle, outer));
    const early = add(inline.always(windowed(blocks, size, inner, lagCount + lag, middle, outer)), all(silentEnergy));
    const late = add(
      inline.always(windowed(blocks, size, inner, 2 * lagCount + lag, middle, outer)),
      all(silentEnergy),
    );
    put4(out, lag, div(product, f32x4.sqrt(mul(early, late))));
  }
}
