import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { blameFile, FileError } from "./file-error.js";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface ByteSink {
  /** Appends, or with `position` overwrites bytes written before. */
  write(bytes: Uint8Array, position?: number): Promise<void>;
}

export interface OutputOptions {
  /** Replace the file if it exists. */
  force?: boolean;
  /** The file being read, which is never replaced, under whatever name. */
  inputPath?: string;
}

/**
 * Lends a sink to `fill`. The bytes go to a hidden file beside `path`, which takes that name only once it is whole:
 * after an error or a signal, `path` is as it was.
 */
export async function withOutputFile<T>(
  path: string,
  options: OutputOptions,
  fill: (sink: ByteSink) => Promise<T>,
): Promise<T> {
  const attempt = <R>(operation: () => R): R => {
    try {
      return operation();
    } catch (error) {
      throw blameFile(path, "write", error);
    }
  };
  const target = attempt(() => checkTarget(path, options));
  const partPath = join(dirname(target.path), `.melisma-${randomBytes(6).toString("hex")}.part`);

  const stopListening = (): void => {
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    fs.rmSync(partPath, { force: true });
    stopListening();
    // Dying of the signal, not exiting, is what makes a shell stop the loop around us.
    process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);

  try {
    const descriptor = attempt(() => fs.openSync(partPath, "wx", target.mode));
    try {
      let result: T;
      try {
        result = await fill({
          async write(bytes, position) {
            attempt(() => writeFully(descriptor, bytes, position));
            // Signals are handled only between turns of the event loop.
            await setImmediate();
          },
        });
        attempt(() => fs.fsyncSync(descriptor));
      } finally {
        attempt(() => fs.closeSync(descriptor));
      }
      // Again, as a file of that name may have appeared during a long job.
      attempt(() => checkTarget(path, options));
      attempt(() => fs.renameSync(partPath, target.path));
      return result;
    } finally {
      fs.rmSync(partPath, { force: true });
    }
  } finally {
    stopListening();
  }
}

/** Where the file is to go, past any symbolic link, and the permissions of the file that it replaces. */
function checkTarget(path: string, { force, inputPath }: OutputOptions): { path: string; mode?: number } {
  const existing = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (existing === undefined) return { path };
  if (!existing.isFile()) {
    throw new FileError(path, "io", `is a ${existing.isDirectory() ? "folder" : "device or a pipe"}; name a file`);
  }
  const input = inputPath === undefined ? undefined : fs.statSync(inputPath, { bigint: true, throwIfNoEntry: false });
  if (input?.dev === existing.dev && input.ino === existing.ino) {
    throw new FileError(path, "io", "is the input, which is never replaced; name another output");
  }
  if (!force) throw new FileError(path, "io", "already exists; add --force to replace it, or name another output");
  return { path: fs.realpathSync(path), mode: Number(existing.mode) & 0o777 };
}

function writeFully(descriptor: number, bytes: Uint8Array, position: number | undefined): void {
  for (let done = 0; done < bytes.length; ) {
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, position === undefined ? null : position + done);
  }
}
