import { type FileHandle, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { MelismaError } from "../../src/error.js";
import { ByteReader, type SeekableFile } from "./byte-reader.js";
import { blameFile } from "./file-error.js";
import { noteRead } from "./files-read.js";

const SPOOL_PIECE_BYTES = 1 << 16;

/** The temporary copy of each pipe that needed one, to be closed with the pipe. */
const spools = new WeakMap<ByteReader, FileHandle>();

/** What messages call the input. */
export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** Lends the bytes of a file, or of stdin for `-`, to `use`. Errors that name no other file get this one's name. */
export async function withInputFile<T>(path: string, use: (reader: ByteReader) => Promise<T>): Promise<T> {
  try {
    if (path === "-") {
      if (process.stdin.isTTY) throw new MelismaError("io", "is a terminal; pipe the input in, or name a file");
      return await withPipe(process.stdin, use);
    }
    const handle = await open(path);
    try {
      const stats = await handle.stat({ bigint: true });
      noteRead(stats);
      if (stats.isFile()) return await use(new ByteReader(seekable(handle, Number(stats.size))));
      return await withPipe(handle.createReadStream(), use);
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw blameFile(inputName(path), "read", error);
  }
}

/** The reader's file. Of a pipe, what is left is first copied to a temporary file, each byte at its own position. */
export async function makeSeekable(reader: ByteReader): Promise<SeekableFile> {
  if (reader.file !== undefined) return reader.file;
  const { randomBytes } = await import("node:crypto");
  const path = join(tmpdir(), `melisma-${randomBytes(6).toString("hex")}`);
  const blame = (error: unknown): never => {
    throw blameFile(tmpdir(), "write", error);
  };
  const handle = await open(path, "wx+", 0o600).catch(blame);
  spools.set(reader, handle);
  // With no name, the copy cannot outlive the process.
  await rm(path);
  await handle.writeFile(Buffer.alloc(reader.position)).catch(blame);
  for await (const piece of reader.pieces(SPOOL_PIECE_BYTES)) await handle.writeFile(piece).catch(blame);
  return seekable(handle, reader.position);
}

/** Lends the bytes of a stream to `use`, and then closes it. */
export async function withPipe<T>(stream: Readable, use: (reader: ByteReader) => Promise<T>): Promise<T> {
  // The reader meets the error when it reads; without a listener, one that comes sooner would end the process.
  stream.on("error", () => {});
  const reader = new ByteReader(stream);
  try {
    return await use(reader);
  } finally {
    stream.destroy();
    await spools.get(reader)?.close();
  }
}

function seekable(handle: FileHandle, size: number): SeekableFile {
  return {
    size,
    async readAt(position, count) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(count, size - position)));
      let filled = 0;
      while (filled < bytes.length) {
        const { bytesRead } = await handle.read(bytes, filled, bytes.length - filled, position + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
      return bytes.subarray(0, filled);
    },
  };
}
