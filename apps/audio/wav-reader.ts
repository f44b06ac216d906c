import { MelismaError } from "../../src/error.js";
import type { ByteReader } from "../files/byte-reader.js";
import { type AudioSource, REPAIR_ADVICE, type Warn } from "./audio-source.js";
import { decodePcm, pcmFrameBytes } from "./pcm.js";
import { skipTrailer } from "./trailer.js";
import { readWavHeader, type WavHeader } from "./wav-header.js";

const BLOCK_BYTES = 1 << 16;

export async function openWav(reader: ByteReader, warn: Warn): Promise<AudioSource> {
  const header = await readWavHeader(reader);
  return { sampleRate: header.sampleRate, channelCount: header.channelCount, blocks: readBlocks(reader, header, warn) };
}

async function* readBlocks(reader: ByteReader, header: WavHeader, warn: Warn): AsyncGenerator<Float32Array[]> {
  const frameBytes = pcmFrameBytes(header);
  const start = reader.position;
  for await (const piece of reader.pieces(Math.ceil(BLOCK_BYTES / frameBytes) * frameBytes, header.dataBytes)) {
    yield decodePcm(piece, header);
  }

  if (header.dataBytes === undefined) {
    warn("its header gives no length, so it was read to its end");
    return;
  }
  // In whole frames, as some writers count the pad byte in the size.
  const readFrames = Math.floor((reader.position - start) / frameBytes);
  const statedFrames = Math.floor(header.dataBytes / frameBytes);
  if (readFrames < statedFrames) {
    const [readSeconds, statedSeconds] = [readFrames, statedFrames].map((n) => (n / header.sampleRate).toFixed(3));
    throw new MelismaError("truncated", `is cut off after ${readSeconds} s of ${statedSeconds} s; ${REPAIR_ADVICE}`);
  }
  const strayBytes = await skipTrailer(reader, /^.?(\w[\w ]{3}|ID3|TAG)/s);
  if (strayBytes > 0) {
    warn(`${strayBytes} bytes past the length in its header were left out; if they are audio, repair the header`);
  }
}
