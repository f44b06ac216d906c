import type { Recipe } from "../recipe.js";
import { BLOCKS } from "./blocks.js";
import { FAULTY_FILES } from "./faulty-files.js";
import { FAULTY_VOICES } from "./faulty-voices.js";
import { FILES } from "./files.js";
import { FRAMES } from "./frames.js";
import { GAPS } from "./gaps.js";
import { ORDINARY } from "./ordinary.js";
import { STREAMING } from "./streaming.js";

/** In order of number. A recipe may use the files of those before it. */
export const RECIPES: readonly Recipe[] = [
  ...ORDINARY,
  ...FRAMES,
  ...BLOCKS,
  ...GAPS,
  ...FILES,
  ...FAULTY_FILES,
  ...FAULTY_VOICES,
  ...STREAMING,
];
