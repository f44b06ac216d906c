// `interpolateAt` of `src/dsp/sinc-interpolation.ts`, at four positions.
import { add, all, mul, mulAdd, sub, totals } from "./vector.as";

const PHASES: f32 = 1024;

function products(samples: usize, taps: usize): v128 {
  return mulAdd(v128.load(samples), v128.load(taps), mul(v128.load(samples, 16), v128.load(taps, 16)));
}

/** The signal at four offsets from `centre`, through eight taps each. */
export function interpolate(centre: usize, taps: usize, offsets: v128): v128 {
  const whole = f32x4.floor(offsets);
  // Adding this leaves the nearest integer in the low bits.
  const magic = all(12582912);
  const from = i32x4.add(i32x4.shl(i32x4.sub(add(whole, magic), magic), 2), i32x4.splat(i32(centre) - 12));
  const phase = i32x4.sub(mulAdd(sub(offsets, whole), all(PHASES), magic), magic);
  const row = i32x4.add(i32x4.shl(phase, 5), i32x4.splat(i32(taps)));
  return inline.always(
    totals(
      products(i32x4.extract_lane(from, 0), i32x4.extract_lane(row, 0)),
      products(i32x4.extract_lane(from, 1), i32x4.extract_lane(row, 1)),
      products(i32x4.extract_lane(from, 2), i32x4.extract_lane(row, 2)),
      products(i32x4.extract_lane(from, 3), i32x4.extract_lane(row, 3)),
    ),
  );
}
