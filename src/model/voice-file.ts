import protobuf from "protobufjs/minimal.js";
import { checksum } from "../bitstream/checksum.js";
import { joinChunks } from "../bitstream/join-chunks.js";
import { decodeProtobuf, encodeProtobuf } from "../bitstream/protobuf.js";
import { MelismaError } from "../error.js";
import { MAX_VOICE_CODING_BYTES } from "../limits.js";

export const MAX_VOICE_BYTES = 2 ** 21;
export const MAX_VOICE_VOWELS = 24;

const VERSION = 1;
/** "MLSMV", and the tag of the version. */
const OPENING = Uint8Array.of(0x4d, 0x4c, 0x53, 0x4d, 0x56, 0x08);
/** An inventory opens with "MLSMI". */
const INVENTORY_LETTER = 0x49;
const CHECKSUM_TAG = 0x7d;
const CHECKSUM_BYTES = 5;
/** Twice what a file needs. Without a limit, a million empty HMMs would be built before one was checked. */
const MAX_FIELDS = 2 * (MAX_VOICE_VOWELS + 5);

/** `proto/voice.proto` describes the fields. */
export interface VoiceHmmData {
  vowel: string;
  occupancies: number[];
  transitions: number[];
  means: number[];
  covariance: number[];
  glottalShapes: number[];
}

export interface VoiceData {
  hmms: VoiceHmmData[];
  coding: Uint8Array;
}

export function encodeVoiceFile({ hmms, coding }: VoiceData): Uint8Array<ArrayBuffer> {
  const body = joinChunks(Uint8Array, [OPENING, Uint8Array.of(VERSION), encodeProtobuf("Voice", { hmms, coding })]);
  const closing = new Uint8Array(CHECKSUM_BYTES).fill(CHECKSUM_TAG);
  new DataView(closing.buffer).setUint32(1, checksum(body), true);
  return joinChunks(Uint8Array, [body, closing]);
}

/** Checks the signature, the version, the checksum and the sizes. Whoever uses a part checks its numbers. */
export function decodeVoiceFile(bytes: Uint8Array): VoiceData {
  if (!OPENING.every((byte, i) => bytes[i] === byte)) {
    const isInventory = OPENING.every((byte, i) => bytes[i] === (i === 4 ? INVENTORY_LETTER : byte));
    const what = isInventory ? 'an inventory, for "melisma sing" and "melisma say", and not' : "not";
    throw new MelismaError("unknown-format", `is ${what} a .voice file; make one with "melisma train"`);
  }
  const version = bytes[OPENING.length] ?? VERSION;
  if (version !== VERSION) {
    const message = `is a voice of version ${version}, and this Melisma reads version ${VERSION}; update Melisma`;
    throw new MelismaError("unknown-version", message);
  }
  if (bytes.length > MAX_VOICE_BYTES) {
    throw new MelismaError("limit-exceeded", `is larger than the ${MAX_VOICE_BYTES} bytes that a voice may have`);
  }
  const body = bytes.subarray(0, -CHECKSUM_BYTES);
  const closing = new DataView(bytes.buffer, bytes.byteOffset + body.length, CHECKSUM_BYTES);
  if (closing.getUint8(0) !== CHECKSUM_TAG || closing.getUint32(1, true) !== checksum(body)) {
    throw damagedVoice("it is cut off, or fails its checksum");
  }
  if (!hasFewFields(body)) throw damagedVoice("its fields are broken, or too many");
  const { hmms, coding } = decodeProtobuf<VoiceData>("Voice", body);
  if (coding.length > MAX_VOICE_CODING_BYTES) {
    throw damagedVoice(`its coding part is over ${MAX_VOICE_CODING_BYTES} bytes`);
  }
  return { hmms, coding: Uint8Array.from(coding) };
}

export function damagedVoice(cause: string): MelismaError {
  return new MelismaError("damaged", `is a damaged voice: ${cause}; copy it again, or train it anew`);
}

function hasFewFields(bytes: Uint8Array): boolean {
  const reader = new protobuf.Reader(bytes);
  try {
    for (let count = 0; count < MAX_FIELDS && reader.pos < reader.len; count++) reader.skipType(reader.uint32() & 7);
  } catch {
    return false;
  }
  return reader.pos === reader.len;
}
