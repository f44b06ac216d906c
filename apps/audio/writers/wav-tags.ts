import type { Tags } from "../../../src/tags.js";
import { riffChunk } from "./riff-chunk.js";

/** The keys that have a field of their own. */
const FIELDS = new Map([
  ["title", { info: "INAM", id3: "TIT2" }],
  ["artist", { info: "IART", id3: "TPE1" }],
  ["album", { info: "IPRD", id3: "TALB" }],
  ["date", { info: "ICRD", id3: "TDRC" }],
  ["genre", { info: "IGNR", id3: "TCON" }],
  ["track", { info: "ITRK", id3: "TRCK" }],
  ["copyright", { info: "ICOP", id3: "TCOP" }],
  ["comment", { info: "ICMT", id3: "COMM" }],
]);
const ID3_UTF8 = "\x03";

/** RIFF INFO has few keys and no agreed character set. Where that is not enough, an ID3 chunk has every tag as well. */
export function wavTagChunks(tags: Tags): Buffer {
  const entries = Object.entries(tags);
  const fields = entries.flatMap(([key, value]) => {
    const id = FIELDS.get(key)?.info;
    return id === undefined ? [] : [riffChunk(id, Buffer.from(`${value}\0`))];
  });
  const chunks = fields.length === 0 ? [] : [riffChunk("LIST", Buffer.from("INFO"), ...fields)];
  if (fields.length < entries.length || entries.some(([, value]) => /\P{ASCII}/u.test(value))) {
    chunks.push(riffChunk("id3 ", id3Tag(entries)));
  }
  return Buffer.concat(chunks);
}

/** ID3v2.4, the first version with UTF-8. */
function id3Tag(entries: [string, string][]): Buffer {
  const frames = Buffer.concat(entries.map(([key, value]) => id3Frame(key, value)));
  // Some readers stumble on the pad byte of a chunk, so the tag has its own.
  const body = Buffer.concat([frames, Buffer.alloc(frames.length % 2)]);
  return Buffer.concat([Buffer.from("ID3\x04\0\0"), synchsafe(body.length), body]);
}

function id3Frame(key: string, value: string): Buffer {
  const id = FIELDS.get(key)?.id3 ?? "TXXX";
  // A comment starts with its language, here unknown, and an empty description.
  const description = { TXXX: `${key}\0`, COMM: "XXX\0" }[id] ?? "";
  const body = Buffer.from(ID3_UTF8 + description + value);
  const flags = Buffer.alloc(2);
  return Buffer.concat([Buffer.from(id), synchsafe(body.length), flags, body]);
}

/** Seven bits to a byte. */
function synchsafe(size: number): Uint8Array {
  return Uint8Array.from([21, 14, 7, 0], (shift) => (size >> shift) & 0x7f);
}
