// Bundles apps/web/ into the folder that the relay serves, or into the folder named as the argument.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";

const folder = process.argv[2] ?? "dist/apps/web/public";

/** `long` tries WebAssembly on loading, which a strict policy reports. Without it protobufjs uses plain numbers. */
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

// The licences of bundled packages ask to travel with them.
const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
const notices = [...new Set(packages)].sort().map((path) => {
  const { name, version } = JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
  const file = readdirSync(path).find((entry) => /^licen[cs]e/i.test(entry));
  const text = readFileSync(join(path, file ?? "README.md"), "utf8");
  return `${name} ${version}\n\n${file ? text : text.slice(text.search(/^#+ licen[cs]e/im))}`;
});
const own = ["LICENSE", "NOTICE"].map((name) => readFileSync(name, "utf8"));
writeFileSync(join(folder, "assets", "licences.txt"), [...own, ...notices].join(`\n${"-".repeat(80)}\n\n`));
