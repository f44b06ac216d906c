import * as fs from "node:fs";
import { dirname, join, parse } from "node:path";
import { setImmediate } from "node:timers/promises";
import { isMainThread } from "node:worker_threads";
import type { ByteSink } from "./byte-sink.js";
import { withSignalCleanUp } from "./ending-signals.js";
import { attemptOnFile, FileError } from "./file-error.js";
import { wasRead } from "./files-read.js";
import { STDOUT_NAME, stdoutSink, withDeviceSink } from "./output-stream.js";
import { newPartPath, removeAbandonedParts } from "./part-file.js";

/** Opening these anew would fail on a socket, and lose the position in a file. */
export const STDOUT_PATHS = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];
const MOVE_BYTES = 1 << 20;

export interface OutputOptions {
  /** Replace the file if it exists. */
  force?: boolean;
  /** The file being read, which is never replaced, under whatever name. "-" is stdin. */
  inputPath?: string;
  /** The caller runs under `withStopSignal`, and finishes the file after a signal. */
  outlivesSignal?: boolean;
}

type Fill<T> = (sink: ByteSink) => Promise<T>;

/**
 * Lends a sink to `fill`. The bytes go to a hidden file beside `path`, which takes that name only once it is whole:
 * after an error or a signal, `path` is as it was. Stdout ("-"), a pipe or a device gets the bytes as they come.
 */
export async function withOutputFile<T>(path: string, options: OutputOptions, fill: Fill<T>): Promise<T> {
  if (STDOUT_PATHS.includes(path)) {
    refuseInput(STDOUT_NAME, fs.fstatSync(1, { bigint: true }), options);
    return fill(stdoutSink());
  }
  const existing = attemptOnFile(path, "write", () => fs.statSync(path, { throwIfNoEntry: false }));
  if (existing?.isFIFO() || existing?.isCharacterDevice()) return withDeviceSink(path, fill);
  return writeWhole(path, options, fill);
}

async function writeWhole<T>(path: string, options: OutputOptions, fill: Fill<T>): Promise<T> {
  const attempt = <R>(operation: () => R): R => attemptOnFile(path, "write", operation);
  const target = attempt(() => checkTarget(path, options));
  // The folder mode does this once for all its threads, and not for each of a folder's many files.
  if (isMainThread) removeAbandonedParts(dirname(target.path));
  const partPath = newPartPath(dirname(target.path));
  const removePart = (): void => fs.rmSync(partPath, { force: true });

  const write = async (): Promise<T> => {
    const descriptor = attempt(() => fs.openSync(partPath, "wx+", target.mode));
    try {
      let result: T;
      try {
        result = await fill(fileSink(path, descriptor));
        attempt(() => fs.fsyncSync(descriptor));
      } finally {
        attempt(() => fs.closeSync(descriptor));
      }
      // Again, as a file of that name may have appeared during a long job.
      attempt(() => checkLateTarget(path, partPath, options));
      attempt(() => fs.renameSync(partPath, target.path));
      return result;
    } finally {
      removePart();
    }
  };
  return options.outlivesSignal ? write() : withSignalCleanUp(removePart, write);
}

/** A live recording cannot be made again, so if its name has been taken it is kept under another. */
function checkLateTarget(path: string, partPath: string, options: OutputOptions): void {
  try {
    checkTarget(path, options);
  } catch (error) {
    if (!options.outlivesSignal) throw error;
    const { dir, name, ext } = parse(path);
    const keptPath = join(dir, `${name}-${Date.now()}${ext}`);
    fs.renameSync(partPath, keptPath);
    throw new FileError(path, "io", `appeared during the recording, which is kept as ${keptPath}`, { cause: error });
  }
}

/** Where the file is to go, past any symbolic link, and the permissions of the file that it replaces. */
function checkTarget(path: string, options: OutputOptions): { path: string; mode?: number } {
  const existing = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (existing === undefined) return { path };
  if (!existing.isFile()) {
    throw new FileError(path, "io", `is ${existing.isDirectory() ? "a folder" : "not an ordinary file"}; name a file`);
  }
  refuseInput(path, existing, options);
  if (!options.force) {
    throw new FileError(path, "io", "already exists; add --force to replace it, or name another output");
  }
  return { path: fs.realpathSync(path), mode: Number(existing.mode) & 0o777 };
}

function refuseInput(name: string, output: fs.BigIntStats, { inputPath }: OutputOptions): void {
  if (!output.isFile()) return;
  const input =
    inputPath === "-"
      ? fs.fstatSync(0, { bigint: true })
      : fs.statSync(inputPath ?? "", { bigint: true, throwIfNoEntry: false });
  if (wasRead(output) || (input?.dev === output.dev && input.ino === output.ino)) {
    throw new FileError(name, "io", "is the input, which is never replaced; name another output");
  }
}

function fileSink(path: string, descriptor: number): ByteSink {
  let size = 0;
  const writeAt = async (position: number, bytes: Uint8Array): Promise<void> => {
    for (let done = 0; done < bytes.length; ) {
      const write = (): number => fs.writeSync(descriptor, bytes, done, bytes.length - done, position + done);
      done += attemptOnFile(path, "write", write);
    }
    size = Math.max(size, position + bytes.length);
    // Signals are handled only between turns of the event loop.
    await setImmediate();
  };
  const moveUp = async (start: number, distance: number): Promise<void> => {
    const buffer = Buffer.alloc(MOVE_BYTES);
    for (let end = size; end > start; end -= MOVE_BYTES) {
      const from = Math.max(start, end - MOVE_BYTES);
      attemptOnFile(path, "write", () => fs.readSync(descriptor, buffer, 0, end - from, from));
      await writeAt(from + distance, buffer.subarray(0, end - from));
    }
  };
  return {
    write: (bytes) => writeAt(size, bytes),
    async replaceStart(byteCount, bytes) {
      if (bytes.length > byteCount) await moveUp(byteCount, bytes.length - byteCount);
      await writeAt(0, bytes);
    },
  };
}
