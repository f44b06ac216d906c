import { stat } from "node:fs/promises";
import { MelismaError } from "../../src/error.js";
import type { Language } from "../../studio/lyrics/languages.js";
import { type Lyrics, pronounce } from "../../studio/lyrics/pronounce.js";
import { withInputFile } from "../files/input-file.js";

/** Room for the TextGrid of a long song, in UTF-16. */
const MAX_FILE_MB = 16;
/** So that the name of a missing file is reported, and not sung. */
const LIKE_A_PATH =
  /\.(txt|text|lab|lrc|textgrid|md|rtf|docx?|pdf)$|^(\.{0,2}|~)[/\\]\S*[^/\s]$|^\S*[/\\]\S*\.\w{1,8}$/i;

async function namesFile(argument: string): Promise<boolean> {
  if (argument === "-" || LIKE_A_PATH.test(argument)) return true;
  const found = await stat(argument).catch(() => undefined);
  return found !== undefined && !found.isDirectory();
}

/** Pronounces the value of `--lyrics`: the file of that name if there is one, or else the text itself. */
export async function readLyricsArgument(
  argument: string,
  language?: Language,
): Promise<{ lyrics: Lyrics; path?: string }> {
  if (!(await namesFile(argument))) return { lyrics: await pronounce(argument, language) };
  return withInputFile(argument, async (reader) => {
    const bytes = await reader.peek((MAX_FILE_MB << 20) + 1);
    if (bytes.length > MAX_FILE_MB << 20) {
      throw new MelismaError("limit-exceeded", `is over ${MAX_FILE_MB} MB; give the lyrics of one song, as plain text`);
    }
    return { lyrics: await pronounce(bytes, language), path: argument };
  });
}
