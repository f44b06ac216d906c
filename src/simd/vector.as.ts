// Four floats at a time. Arrays are addresses, and indexes count floats.

/** Every kernel exports this: where its caller may put arrays. */
export function heapBase(): usize {
  return __heap_base;
}

export function at(array: usize, index: i32): f32 {
  return load<f32>(array + (index << 2));
}

export function put(array: usize, index: i32, value: f32): void {
  store<f32>(array + (index << 2), value);
}

export function at4(array: usize, index: i32): v128 {
  return v128.load(array + (index << 2));
}

export function put4(array: usize, index: i32, value: v128): void {
  v128.store(array + (index << 2), value);
}

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** a × b + c. */
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}

export function total(a: v128): f32 {
  const pairs = add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The totals of four vectors, as one. */
export function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

export function reversed(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 3, 2, 1, 0);
}

/** 2^x, within 3 parts in a million, from 2^−126 to 2^126. */
export function exp2(x: v128): v128 {
  const limited = f32x4.pmin(all(126), f32x4.pmax(all(-126), x));
  // Adding this leaves the nearest integer in the low bits.
  const shifted = add(limited, all(12582912));
  const t = mul(sub(limited, sub(shifted, all(12582912))), all(Mathf.LN2));
  const high = mulAdd(t, mulAdd(t, all(1.0 / 120), all(1.0 / 24)), all(1.0 / 6));
  const series = mulAdd(t, mulAdd(t, mulAdd(t, high, all(0.5)), all(1)), all(1));
  return i32x4.add(series, i32x4.shl(shifted, 23));
}

/** log₂ of a positive number, within 10⁻⁶ and the result's own rounding. */
export function log2(x: v128): v128 {
  // The mantissa is taken between √½ and √2.
  const exponent = i32x4.shr_s(i32x4.sub(x, i32x4.splat(0x3f3504f3)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const z = div(sub(mantissa, all(1)), add(mantissa, all(1)));
  const zz = mul(z, z);
  const series = mulAdd(zz, mulAdd(zz, mulAdd(zz, all(1.0 / 7), all(0.2)), all(1.0 / 3)), all(1));
  return mulAdd(mul(z, series), all(2.88539008), f32x4.convert_i32x4_s(exponent));
}
