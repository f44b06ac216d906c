import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The same from the source, from the build and from its bundle. */
export const PACKAGE_FOLDER: string = dirname(createRequire(import.meta.url).resolve("melisma/package.json"));
export const VECTORS_FOLDER: string = join(PACKAGE_FOLDER, "conformance", "vectors");
