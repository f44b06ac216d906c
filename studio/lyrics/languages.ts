import { MelismaError } from "../../src/error.js";

/** English; Japanese in kana or romaji; plain phones; or any other language, by spelling rules. */
export const LANGUAGES = ["en", "ja", "phones", "other"] as const;
export type Language = (typeof LANGUAGES)[number];

export function checkLanguage(language: Language | undefined): void {
  if (language !== undefined && !LANGUAGES.includes(language)) {
    throw new MelismaError(
      "invalid-argument",
      `language must be one of ${LANGUAGES.join(", ")}, not ${String(language)}`,
    );
  }
}
