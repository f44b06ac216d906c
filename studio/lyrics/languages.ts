/** English; Japanese in kana or romaji; plain phones; or any other language, by spelling rules. */
export const LANGUAGES = ["en", "ja", "phones", "other"] as const;
export type Language = (typeof LANGUAGES)[number];
