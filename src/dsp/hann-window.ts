const bySize = new Map<number, Float64Array>();

/** The periodic Hann window, with its peak at index size / 2. Shared: do not write to it. */
export function hannWindow(size: number): Float64Array {
  let window = bySize.get(size);
  if (!window) {
    window = Float64Array.from({ length: size }, (_, n) => 0.5 - 0.5 * Math.cos((2 * Math.PI * n) / size));
    bySize.set(size, window);
  }
  return window;
}
