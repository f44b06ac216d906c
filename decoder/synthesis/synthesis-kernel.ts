import { CODEC_RATE_HZ, MAX_FRAME_MS } from "../../src/clock.js";
import { WASM_BASE64 } from "../../src/generated/synthesis-kernel.js";
import { type Kernel, lazyKernel } from "../../src/simd/kernel.js";

/** Room for a pulse table, a noise block or a frame, of which the frame is the longest. */
const ARRAY_LENGTH = (MAX_FRAME_MS * CODEC_RATE_HZ) / 1000 + 1;

/** See `synthesis.kernel.as.ts`. */
type Functions = Record<
  "pulsePeriod" | "glide" | "noiseBlock" | "mix" | "hilbert" | "unitPhasors",
  (...values: number[]) => void
>;

export interface SynthesisKernel {
  call: Functions;
  /** For each call to use as it likes. */
  arrays: Float32Array[];
  signs: Int32Array;
}

export const synthesisKernel: () => SynthesisKernel | undefined = lazyKernel(
  WASM_BASE64,
  (kernel: Kernel<Functions>) => ({
    call: kernel.call,
    arrays: Array.from({ length: 5 }, () => kernel.floats(ARRAY_LENGTH)),
    signs: kernel.ints(ARRAY_LENGTH),
  }),
);
