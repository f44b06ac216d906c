import { FrameEncoder } from "../../encoder/frame-encoder.js";
import { InputStage } from "../../encoder/input-stage.js";
import { CODEC_RATE_HZ, TICKS_PER_SAMPLE } from "../../src/clock.js";
import { type FramePacket, MAX_WEIGHTS } from "../../src/frame.js";
import { MAX_PACKET_MS } from "../../src/limits.js";
import { Model, type ModelData } from "../../src/model/model.js";
import { fitEntropy } from "./entropy-fit.js";

const BITRATES_KBPS = [6, 12, 24, 9, 16, 32, 12];
/** The first scale models belong to the frames, and have seen far more data already. */
const FRAME_FIELDS = 4;

/** Encodes these pieces of audio at high rates, and refits the probabilities of the wave weights to what was sent. */
export function refineWaves(data: ModelData, pieces: readonly Float32Array[]): ModelData {
  const model = new Model(data);
  const packets = pieces.flatMap((samples, i): FramePacket[] => {
    const bitsPerSecond = 1000 * BITRATES_KBPS[i % BITRATES_KBPS.length];
    const encoder = new FrameEncoder(model, { bitsPerSecond, packetMs: MAX_PACKET_MS, weightLimit: MAX_WEIGHTS });
    const input = new InputStage(CODEC_RATE_HZ);
    const early = Array.from(input.push(samples), (hop) => encoder.push(hop)).flat();
    return [...early, ...encoder.end(input.end(), samples.length * TICKS_PER_SAMPLE)];
  });
  const { resolutionFrequencies, scaleModels } = fitEntropy(model, data, packets);
  return {
    ...data,
    resolutionFrequencies,
    scaleModels: [...data.scaleModels.slice(0, FRAME_FIELDS), ...scaleModels.slice(FRAME_FIELDS)],
  };
}
