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
const MAX_LABEL_MB = 16;

/** The phones of a recording, from the label file of the same name. Empty if there is none. */
export async function labelsBeside(path: string, _options: InputOptions, remarks: Remarks): Promise<Label[]> {
  const labelPath = await fileBeside(path, LABEL_EXTENSIONS);
  if (!labelPath) return [];
  const labels = await readLabelFile(labelPath);
  if (vowelsIn(labels).length === 0)
    remarks.about(labelPath).warn("names no vowel that Melisma knows, and was not used");
  return labels;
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
