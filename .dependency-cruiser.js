/** Each layer may import only from those before it. */
const LAYERS = ["src/", "decoder/", "encoder/", "studio/", "index\\.ts$", "(apps|conformance/runner)/"];
const UNSHIPPED = ["bench/", "conformance/make/", "tools/", "test/"];

const anyOf = (paths) => `^(${paths.join("|")})`;

export default {
  forbidden: [
    ...LAYERS.map((layer, i) => ({
      name: "imports-point-one-way",
      severity: "error",
      from: { path: anyOf([layer]) },
      to: { path: anyOf([...LAYERS.slice(i + 1), ...UNSHIPPED]) },
    })),
    {
      name: "node-only-in-apps",
      severity: "error",
      from: { path: anyOf(LAYERS.slice(0, -1)) },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "decoder-stands-alone",
      severity: "error",
      from: { path: "^decoder/index\\.ts$" },
      to: { path: "^(encoder|studio)/", reachable: true },
    },
    { name: "no-development-dependency", severity: "error", from: {}, to: { dependencyTypes: ["npm-dev"] } },
    // An import that is not resolved would slip past the rules above.
    { name: "every-import-resolves", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    // AssemblyScript, which its own compiler resolves.
    exclude: { path: "\\.as\\.ts$" },
    // Imports of types count too.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "default"] },
  },
};
