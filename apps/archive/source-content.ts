import { isUtf8 } from "node:buffer";
import * as fs from "node:fs";
import { MelismaError } from "../../src/error.js";
import { UnreadRecordingError } from "../audio/faults.js";
import { openAudio } from "../audio/open-audio.js";
import { attemptOnFile, FileError } from "../files/file-error.js";
import { withInputFile } from "../files/input-file.js";
import type { SourceFile } from "./source-tree.js";

/** Lends `use` a string that opens the source. No string spells a name that is not UTF-8, so a descriptor stands in. */
export async function withSourcePath<T>(
  { path, pathBytes }: SourceFile,
  use: (path: string) => Promise<T>,
): Promise<T> {
  if (isUtf8(pathBytes)) return use(path);
  const descriptor = attemptOnFile(path, "read", () => fs.openSync(Buffer.from(pathBytes), "r"));
  const standIn = `/dev/fd/${descriptor}`;
  try {
    return await use(standIn);
  } catch (error) {
    if (!(error instanceof FileError && error.message.startsWith(`${standIn}: `))) throw error;
    throw new FileError(path, error.code, error.message.slice(`${standIn}: `.length), { cause: error.cause });
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Whether the content starts as audio does. Throws if it cannot be read, or is a recording that is broken or of an unread kind. */
export async function holdsAudio(source: SourceFile): Promise<boolean> {
  try {
    await withSourcePath(source, (path) => withInputFile(path, (reader) => openAudio({ reader, warn: () => {} })));
    return true;
  } catch (error) {
    const isUnknown = error instanceof MelismaError && error.code === "unknown-format";
    if (isUnknown && !(error.cause instanceof UnreadRecordingError)) return false;
    throw error;
  }
}
