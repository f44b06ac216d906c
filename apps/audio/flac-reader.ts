import { MelismaError } from "../../src/error.js";
import type { ByteReader } from "../files/byte-reader.js";
import { type AudioSource, REPAIR_ADVICE, type Warn } from "./audio-source.js";
import { BitReader } from "./bit-reader.js";
import { type FlacFormat, FlacFrameDecoder, startsFlacFrame } from "./flac-frame.js";
import { skipTrailer } from "./trailer.js";

interface StreamInfo extends FlacFormat {
  /** 0 where the encoder wrote to a pipe, and could not know. */
  sampleCount: number;
}

const STREAM_INFO_BYTES = 34;
/** A frame does not state its size, so it is tried in a window that grows. This one holds nearly any. */
const FIRST_WINDOW_BYTES = 1 << 16;
/** Twice the largest block that the format allows, stored uncompressed. */
const MAX_WINDOW_BYTES = 1 << 22;
/** libFLAC, unable to seek in a pipe, appends this much that it meant for the header. */
const MISPLACED_HEADER_BYTES = 27;

export async function openFlac(reader: ByteReader, warn: Warn): Promise<AudioSource> {
  const info = await readMetadata(reader);
  return { sampleRate: info.sampleRate, channelCount: info.channelCount, blocks: readBlocks(reader, info, warn) };
}

// RFC 9639, section 8.
async function readMetadata(reader: ByteReader): Promise<StreamInfo> {
  await reader.skip(4);
  let info: StreamInfo | undefined;
  for (let isLast = false; !isLast; ) {
    const header = await reader.read(4);
    if (header.length < 4) throw cutOffInHeader();
    isLast = header[0] >= 0x80;
    const size = header.readUIntBE(1, 3);
    const end = reader.position + size;
    const body = await reader.peek(STREAM_INFO_BYTES);
    await reader.skip(size);
    if (reader.position < end) throw cutOffInHeader();
    if ((header[0] & 0x7f) === 0 && size >= STREAM_INFO_BYTES) info ??= parseStreamInfo(body);
  }
  if (!info?.sampleRate) throw new MelismaError("damaged", `has a broken FLAC header; ${REPAIR_ADVICE}`);
  return info;
}

function parseStreamInfo(bytes: Uint8Array): StreamInfo {
  // Past the bounds on block and frame sizes, which we do not rely on.
  const bits = new BitReader(bytes.subarray(10));
  return {
    sampleRate: bits.unsigned(20),
    channelCount: bits.unsigned(3) + 1,
    bitsPerSample: bits.unsigned(5) + 1,
    sampleCount: bits.unsigned(36),
  };
}

async function* readBlocks(reader: ByteReader, info: StreamInfo, warn: Warn): AsyncGenerator<Float32Array[]> {
  const decoder = new FlacFrameDecoder(info);
  let sampleCount = 0;
  const fault = (code: MelismaError["code"], cause?: unknown): MelismaError => {
    const [read, stated] = [sampleCount, info.sampleCount].map((n) => `${(n / info.sampleRate).toFixed(3)} s`);
    const place = info.sampleCount > 0 ? `${read} of ${stated}` : read;
    const what = code === "truncated" ? "cut off" : "damaged";
    return new MelismaError(code, `is ${what} after ${place}; ${REPAIR_ADVICE}`, { cause });
  };

  while (startsFlacFrame(await reader.peek(2))) {
    const channels = await readFrame(reader, decoder).catch((error: unknown) => {
      throw error instanceof MelismaError ? fault(error.code, error) : error;
    });
    sampleCount += channels[0].length;
    yield channels;
  }

  const strayBytes = await skipTrailer(reader, /^(TAG|ID3|APETAGEX)/);
  if (sampleCount < info.sampleCount) throw fault(strayBytes > 0 ? "damaged" : "truncated");
  if (info.sampleCount === 0) {
    // With no length to go by, stray bytes may be frames that have lost their sync code.
    if (strayBytes > 0 && strayBytes !== MISPLACED_HEADER_BYTES) throw fault("damaged");
  } else if (strayBytes > 0) {
    warn(`${strayBytes} bytes after its audio were left out`);
  }
}

async function readFrame(reader: ByteReader, decoder: FlacFrameDecoder): Promise<Float32Array[]> {
  for (let windowBytes = FIRST_WINDOW_BYTES; windowBytes <= MAX_WINDOW_BYTES; windowBytes *= 4) {
    const window = await reader.peek(windowBytes);
    try {
      const { channels, byteCount } = decoder.decode(window);
      await reader.read(byteCount);
      return channels;
    } catch (error) {
      const needsMore = error instanceof MelismaError && error.code === "truncated" && window.length === windowBytes;
      if (!needsMore) throw error;
    }
  }
  throw new MelismaError("damaged", "a frame has no end");
}

function cutOffInHeader(): MelismaError {
  return new MelismaError("truncated", `ends before its audio starts; ${REPAIR_ADVICE}`);
}
