// Bundles apps/web/ into the folder that the relay serves, or into the folder named as the argument.
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { bundledLicences } from "./bundled-licences.js";

const folder = process.argv[2] ?? "dist/apps/web/public";

/** Without `long`, protobufjs uses plain numbers, which are enough here. */
const withoutLong: Plugin = {
  name: "without-long",
  setup(bundler) {
    bundler.onResolve({ filter: /^long$/ }, ({ path }) => ({ path, namespace: "left-out" }));
    bundler.onLoad({ filter: /^/, namespace: "left-out" }, () => ({ contents: "module.exports = null;" }));
  },
};

const { metafile } = await build({
  entryPoints: {
    page: "apps/web/page/main.ts",
    worker: "apps/web/worker/main.ts",
    worklet: "apps/web/worklet/main.ts",
    style: "apps/web/static/style.css",
    icon: "apps/web/static/icon.svg",
  },
  outdir: join(folder, "assets"),
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  loader: { ".svg": "copy" },
  plugins: [withoutLong],
  metafile: true,
});
copyFileSync("apps/web/static/index.html", join(folder, "index.html"));
writeFileSync(join(folder, "assets", "licences.txt"), bundledLicences(Object.keys(metafile.inputs)));
