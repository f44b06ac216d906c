// Replaces the built apps/conformance/ with a bundle, as `melisma conformance` starts it some hundreds of times.
import { rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { bundledLicences } from "./bundled-licences.js";

const FOLDER = "dist/apps/conformance";

rmSync(FOLDER, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["apps/conformance/main.ts"],
  outdir: FOLDER,
  bundle: true,
  splitting: true,
  platform: "node",
  format: "esm",
  target: "es2022",
  // Only a listener loads ws. Protobufjs tries for long, and does without it.
  external: ["ws", "long"],
  metafile: true,
});
writeFileSync(`${FOLDER}/licences.txt`, bundledLicences(Object.keys(metafile.inputs)));
