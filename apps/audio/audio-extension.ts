import { extname } from "node:path";

const AUDIO_EXTENSION =
  /^\.(wave?|bwf|rf64|w64|flac|aif[fc]?|caf|au|mp[23]|m4[ab]|aac|og[ag]|opus|web[am]|mka|wma|amr|ape|wv|ac3|dsf|dff)$/i;

/** Whether the name says that the file is audio, in a format that Melisma reads or in another. */
export function hasAudioExtension(path: string): boolean {
  return AUDIO_EXTENSION.test(extname(path));
}
