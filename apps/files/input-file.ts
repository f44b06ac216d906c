import { createReadStream } from "node:fs";
import { ByteReader } from "./byte-reader.js";
import { blameFile } from "./file-error.js";

/** Lends a file's bytes to `use`, then closes it. Errors that name no other file get this one's name. */
export async function withInputFile<T>(path: string, use: (reader: ByteReader) => Promise<T>): Promise<T> {
  const stream = createReadStream(path);
  // The reader meets the error when it reads; without a listener, one that comes sooner would end the process.
  stream.on("error", () => {});
  try {
    return await use(new ByteReader(stream));
  } catch (error) {
    throw blameFile(path, "read", error);
  } finally {
    stream.destroy();
  }
}
