import { stat } from "node:fs/promises";
import { MelismaError } from "../../../src/error.js";
import type { Label } from "../../../studio/lyrics/label.js";
import { readLabels } from "../../../studio/lyrics/read-labels.js";
import { vowelsIn } from "../../../studio/voices/vowel-labels.js";
import type { InputOptions } from "../../audio/recording.js";
import { withInputFile } from "../../files/input-file.js";
import { replaceExtension } from "../arguments.js";
import type { Remarks } from "./remarks.js";

const LABEL_EXTENSIONS = [".lab", ".LAB", ".TextGrid", ".textgrid"];
const LYRICS_EXTENSIONS = [".txt", ".TXT"];
const MAX_LABEL_MB = 16;

/** The phones of a recording, from the labels of the same name, or else from such lyrics. Empty if there are neither. */
export async function labelsBeside(path: string, options: InputOptions, remarks: Remarks): Promise<Label[]> {
  const labelPath = await fileBeside(path, LABEL_EXTENSIONS);
  if (labelPath) {
    const labels = await readLabelFile(labelPath);
    if (vowelsIn(labels).length === 0) remarks.about(labelPath).warn("names no vowel that Melisma knows; not used");
    return labels;
  }
  const lyricsPath = await fileBeside(path, LYRICS_EXTENSIONS);
  if (!lyricsPath) return [];
  const { warn } = remarks.about(lyricsPath);
  try {
    const { alignRecording } = await import("./align-recording.js");
    const { phones, warnings } = await alignRecording(path, lyricsPath, options);
    for (const message of warnings) warn(message);
    return phones;
  } catch (error) {
    // A text file may be anything, and the recording is of use without it.
    if (!(error instanceof MelismaError)) throw error;
    warn(`not used as lyrics: ${error.cause instanceof MelismaError ? error.cause.message : error.message}`);
    return [];
  }
}

async function fileBeside(path: string, extensions: string[]): Promise<string | undefined> {
  const isFile = async (name: string): Promise<boolean> => (await stat(name).catch(() => undefined))?.isFile() ?? false;
  if (path === "-" || !(await isFile(path))) return undefined;
  for (const name of extensions.map((extension) => replaceExtension(path, extension))) {
    if (await isFile(name)) return name;
  }
  return undefined;
}

function readLabelFile(path: string): Promise<Label[]> {
  return withInputFile(path, async (reader) => {
    if ((reader.file?.size ?? 0) > MAX_LABEL_MB << 20) {
      throw new MelismaError("limit-exceeded", `is over ${MAX_LABEL_MB} MB; move it, or add --no-labels`);
    }
    return readLabels(await reader.read(MAX_LABEL_MB << 20));
  });
}
