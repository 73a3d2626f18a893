#!/usr/bin/env node
// Bundles the built command with all that it imports, for installs from a git URL. Run it in `apps/cli`.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { build } from "tsup";

// Each model looks for `worker.js` beside its own code, which here is one folder for all.
const workers = readdirSync("../../packages/models")
  .filter((name) => readdirSync(`../../packages/models/${name}/dist`).includes("worker.js"))
  .map((name) => `export * from "../../../packages/models/${name}/dist/worker.js";\n`);
mkdirSync("generated", { recursive: true });
writeFileSync("generated/worker.js", workers.join(""));

await build({
  config: false,
  entry: {
    main: "dist/main.js",
    worker: "generated/worker.js",
    "chain-thread": "../../packages/mcmc/dist/chain-thread.js",
  },
  outDir: "bundle",
  clean: true,
  format: "esm",
  target: "es2023",
  splitting: true,
  removeNodeProtocol: false,
  silent: true,
  noExternal: [/./],
  esbuildOptions(options) {
    // Siblings come from their builds, not from the source that the shared tsconfig maps them to.
    delete options.tsconfig;
    options.tsconfigRaw = {};
  },
  // CommonJS dependencies call `require` for Node's own modules.
  banner: {
    js: `import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);`,
  },
});
