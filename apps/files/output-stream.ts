import * as fs from "node:fs";
import { open } from "node:fs/promises";
import type { Writable } from "node:stream";
import { isatty } from "node:tty";
import type { ByteSink } from "./byte-sink.js";
import { blameFile, FileError } from "./file-error.js";

export const STDOUT_NAME = "standard output";

/** Node's own stdout overlooks a short write to a file, as on a disk that fills up. */
export function stdoutSink(): ByteSink {
  refuseTerminal(STDOUT_NAME, 1);
  const stream: Writable = fs.fstatSync(1).isFile()
    ? fs.createWriteStream("", { fd: 1, autoClose: false })
    : process.stdout;
  // Each write's callback gets the error too.
  stream.on("error", () => {});
  const write = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));
  return { write: (bytes) => write(bytes).catch((error) => failWriting(STDOUT_NAME, error)) };
}

/** Lends `fill` a named pipe, once it has a reader, or a device such as /dev/null. */
export async function withDeviceSink<T>(path: string, fill: (sink: ByteSink) => Promise<T>): Promise<T> {
  const fail = (error: unknown): never => failWriting(path, error);
  const device = await open(path, fs.constants.O_WRONLY).catch(fail);
  try {
    refuseTerminal(path, device.fd);
    return await fill({ write: (bytes) => device.writeFile(bytes).catch(fail) });
  } finally {
    await device.close();
  }
}

function refuseTerminal(name: string, descriptor: number): void {
  if (!isatty(descriptor)) return;
  throw new FileError(name, "io", "is a terminal, which cannot show binary data; name a file, or add a pipe");
}

/** A reader that has had enough, as `head` does, ends the process quietly. */
function failWriting(name: string, error: unknown): never {
  if ((error as NodeJS.ErrnoException).code === "EPIPE") process.exit();
  throw blameFile(name, "write", error);
}
