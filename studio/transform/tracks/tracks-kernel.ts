import { WASM_BASE64 } from "../../../src/generated/tracks-kernel.js";
import { type Kernel, lazyKernel } from "../../../src/simd/kernel.js";

/** The longest window or frame that the kernel takes. */
export const KERNEL_SAMPLES = 16_384;

/** See `tracks.kernel.as.ts`. */
type Functions = Record<"centredSpectrum" | "oscillate", (...values: number[]) => void>;

export interface TracksKernel {
  call: Functions;
  /** For each call to use as it likes. */
  arrays: Float32Array[];
}

export const tracksKernel: () => TracksKernel | undefined = lazyKernel(WASM_BASE64, (kernel: Kernel<Functions>) => ({
  call: kernel.call,
  arrays: Array.from({ length: 4 }, () => kernel.floats(KERNEL_SAMPLES)),
}));
