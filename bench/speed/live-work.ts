// Runs alike in Node and in a browser.
import { Decoder, Encoder } from "../../index.js";

const RATE_HZ = 48_000;
const PACKET_MS = 20;
const STEP_SAMPLES = (RATE_HZ * PACKET_MS) / 1000;

export interface LiveWork {
  /** Encoding and decoding one packet. */
  medianMs: number;
  p999Ms: number;
  /** How much more memory is held at the end than half-way. */
  growthBytes: number;
}

/** Every step counts, from the first. `heldBytes` collects the garbage, and says what is left. */
export async function timeLiveWork(samples: Float32Array, heldBytes: () => Promise<number>): Promise<LiveWork> {
  const encoder = new Encoder({ sampleRate: RATE_HZ, packetMs: PACKET_MS });
  const decoder = new Decoder();
  const stepsMs = new Float64Array(Math.floor(samples.length / STEP_SAMPLES));
  let halfWayBytes = 0;
  let heardCount = 0;
  for (let step = 0; step < stepsMs.length; step++) {
    if (step === stepsMs.length >> 1) halfWayBytes = await heldBytes();
    const startMs = performance.now();
    heardCount += decoder.push(encoder.push(samples.subarray(step * STEP_SAMPLES, (step + 1) * STEP_SAMPLES))).length;
    stepsMs[step] = performance.now() - startMs;
  }
  const growthBytes = (await heldBytes()) - halfWayBytes;
  // This also keeps all three alive until the memory has been read.
  heardCount += decoder.push(encoder.end()).length + decoder.end().length;
  if (heardCount !== samples.length) throw new Error(`${heardCount} samples came out of ${samples.length}`);
  stepsMs.sort();
  const percentile = (share: number): number => stepsMs[Math.ceil(share * stepsMs.length) - 1];
  return { medianMs: percentile(0.5), p999Ms: percentile(0.999), growthBytes };
}
