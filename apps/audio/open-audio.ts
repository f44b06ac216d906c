import { SIGNATURE } from "../../src/bitstream/signature.js";
import { MelismaError } from "../../src/error.js";
import type { ByteReader } from "../files/byte-reader.js";
import { type AudioSource, CONVERT_ADVICE, type Warn } from "./audio-source.js";

interface Format {
  name: string;
  /** Matched against the first bytes, read as Latin-1. */
  signature: RegExp;
  /** Absent where the format is only recognised, for the sake of a clear refusal. Loads its reader on first use. */
  open?: (reader: ByteReader, warn: Warn) => Promise<AudioSource>;
}

const SIGNATURE_BYTES = 12;
const ID3_HEADER_BYTES = 10;

const FORMATS: Format[] = [
  {
    name: "WAV",
    signature: /^(RIFF|RIFX|RF64|BW64).{4}WAVE/s,
    open: async (reader, warn) => (await import("./wav-reader.js")).openWav(reader, warn),
  },
  {
    name: "FLAC",
    signature: /^fLaC/,
    open: async (reader, warn) => (await import("./flac-reader.js")).openFlac(reader, warn),
  },
  { name: "AIFF", signature: /^FORM.{4}AIF[FC]/s },
  { name: "CAF", signature: /^caff/ },
  { name: "Wave64", signature: /^riff/ },
  { name: "Ogg", signature: /^OggS/ },
  { name: "MP4 or M4A", signature: /^.{4}ftyp/s },
  { name: "WebM or Matroska", signature: /^.E\xdf\xa3/s },
  { name: "MP3 or AAC", signature: /^\xff[\xe0-\xfd]/ },
];

/** Tells the format by content and reads the header; the samples follow on demand. */
export async function openAudio(reader: ByteReader, warn: Warn): Promise<AudioSource> {
  await skipId3Tags(reader);
  const start = (await reader.peek(SIGNATURE_BYTES)).toString("latin1");
  if (start === "") throw new MelismaError("unknown-format", "is empty; give a WAV or FLAC recording");
  if (start.startsWith(String.fromCharCode(...SIGNATURE))) {
    throw new MelismaError("unknown-format", 'is already a Melisma file; "melisma decode" turns it into audio');
  }
  const format = FORMATS.find(({ signature }) => signature.test(start));
  if (format === undefined) throw new MelismaError("unknown-format", "is not WAV or FLAC; give a recording in either");
  if (format.open === undefined) {
    throw new MelismaError("unknown-format", `is ${format.name}, which Melisma does not read; ${CONVERT_ADVICE}`);
  }
  return format.open(reader, warn);
}

/** Taggers put ID3v2 in front of any format. Its size has seven bits to a byte and leaves out header and footer. */
async function skipId3Tags(reader: ByteReader): Promise<void> {
  for (;;) {
    const header = await reader.peek(ID3_HEADER_BYTES);
    if (header.length < ID3_HEADER_BYTES || header.toString("latin1", 0, 3) !== "ID3") return;
    const bodyBytes = header.subarray(6).reduce((size, byte) => (size << 7) | (byte & 0x7f), 0);
    const footerBytes = header[5] & 0x10 ? ID3_HEADER_BYTES : 0;
    await reader.skip(ID3_HEADER_BYTES + bodyBytes + footerBytes);
  }
}
