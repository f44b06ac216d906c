import { MelismaError } from "../../src/error.js";
import type { ByteReader } from "../files/byte-reader.js";
import { CONVERT_ADVICE, REPAIR_ADVICE } from "./audio-source.js";
import { type PcmEncoding, type PcmLayout, pcmFrameBytes } from "./pcm.js";

interface WavFormat extends PcmLayout {
  sampleRate: number;
}

export interface WavHeader extends WavFormat {
  /** Undefined where the writer never came back to fill it in. */
  dataBytes: number | undefined;
}

/** All that we need of a "fmt " chunk, the extensible kind included. */
const FORMAT_BYTES = 26;
const EXTENSIBLE_TAG = 0xfffe;
/** By format tag, then by bytes per sample. */
const ENCODINGS: Record<number, Record<number, PcmEncoding>> = {
  1: { 1: "u8", 2: "s16", 3: "s24", 4: "s32" },
  3: { 4: "f32", 8: "f64" },
  6: { 1: "a-law" },
  7: { 1: "mu-law" },
};
const COMPRESSED_FORMAT_NAMES: Record<number, string> = { 2: "ADPCM", 17: "IMA ADPCM", 49: "GSM", 85: "MP3" };

/** Reads a RIFF, RIFX or RF64 file up to its first sample. */
export async function readWavHeader(reader: ByteReader): Promise<WavHeader> {
  const riff = await readExactly(reader, 12);
  const isLittleEndian = riff.toString("latin1", 0, 4) !== "RIFX";
  const readSize = (header: Buffer): number => (isLittleEndian ? header.readUInt32LE(4) : header.readUInt32BE(4));
  const riffEnd = reader.position - 4 + readSize(riff);
  let format: WavFormat | undefined;
  let longDataBytes: number | undefined;

  for (;;) {
    const chunkHeader = await readExactly(reader, 8);
    const id = chunkHeader.toString("latin1", 0, 4);
    const size = readSize(chunkHeader);
    const chunkEnd = reader.position + size;

    if (id === "data") {
      if (format === undefined) throw damaged("has no format before its audio");
      if (size === 0xffffffff && longDataBytes) return { ...format, dataBytes: longDataBytes };
      // A size of 0 is true if the file ends here, or goes on with another chunk as its header says.
      const next = (await reader.peek(4)).toString("latin1");
      const isEmpty = next === "" || (riffEnd > reader.position && /^[ -~]{4}$/.test(next));
      const isUnknown = size === 0 ? !isEmpty : isPlaceholder(size, pcmFrameBytes(format));
      return { ...format, dataBytes: isUnknown ? undefined : size };
    }
    if (id === "fmt ") format = parseFormat(await readExactly(reader, Math.min(size, FORMAT_BYTES)), isLittleEndian);
    else if (id === "ds64" && size >= 16) longDataBytes = Number((await readExactly(reader, 16)).readBigUInt64LE(8));
    else if (!/^[ -~]{4}$/.test(id) && size !== 0) throw damaged("has a broken chunk before its audio");

    await reader.skip(chunkEnd - reader.position);
    // A chunk of odd size is padded, but some writers forget.
    if (size % 2 === 1 && !/^(data|fmt |fact|LIST|JUNK)/.test((await reader.peek(4)).toString("latin1"))) {
      await reader.skip(1);
    }
  }
}

function parseFormat(bytes: Buffer, isLittleEndian: boolean): WavFormat {
  if (bytes.length < 16) throw damaged("has a format chunk that is too short");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const field = (offset: number): number => view.getUint16(offset, isLittleEndian);
  const tag = field(0) === EXTENSIBLE_TAG && bytes.length === FORMAT_BYTES ? field(24) : field(0);
  const channelCount = field(2);
  const sampleRate = view.getUint32(4, isLittleEndian);
  const frameBytes = field(12);
  const bits = field(14);
  if (channelCount === 0 || sampleRate === 0) throw damaged("gives no channels or no sample rate");

  // The frame size is often wrong, so it is believed only for 24 bits in four bytes.
  const sampleBytes = bits > 16 && bits < 32 && frameBytes === 4 * channelCount ? 4 : Math.ceil(bits / 8);
  const encoding = ENCODINGS[tag]?.[sampleBytes];
  if (encoding === undefined) {
    const name = COMPRESSED_FORMAT_NAMES[tag] ?? `format ${tag} at ${bits} bits`;
    throw new MelismaError("unknown-format", `is WAV holding ${name}, which Melisma does not read; ${CONVERT_ADVICE}`);
  }
  return { encoding, channelCount, isLittleEndian, sampleRate };
}

/** The sizes that programs write to a pipe, where they cannot go back. SoX rounds its own down to whole frames. */
function isPlaceholder(size: number, frameBytes: number): boolean {
  return [0xffffffff, 0x80000000, 0x7fffffff, 0x7ffff000 - (0x7ffff000 % frameBytes)].includes(size);
}

async function readExactly(reader: ByteReader, count: number): Promise<Buffer> {
  const bytes = await reader.read(count);
  if (bytes.length < count) throw new MelismaError("truncated", `ends before its audio starts; ${REPAIR_ADVICE}`);
  return bytes;
}

function damaged(cause: string): MelismaError {
  return new MelismaError("damaged", `${cause}; ${REPAIR_ADVICE}`);
}
