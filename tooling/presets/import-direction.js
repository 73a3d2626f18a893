// The lint rule that keeps imports running one way, and Node's modules out of code meant for browsers.
import { readdirSync } from "node:fs";

const MODELS = readdirSync(new URL("../../packages/models", import.meta.url));
const LAYERS = [
  ["core"],
  ["distributions", "datasets", "simd"],
  ["posterior", "optimize", "label-switching", "rollcall", "items", "formula"],
  ["tables"],
  ["mcmc", "approximate"],
  ["traits"],
  ["paths"],
  ["plots", "store", "queue", ...MODELS],
];
const NOT_FOR_MODELS = ["datasets", "tables"];
const NODE_ONLY = /\/packages\/(store|queue)\/|\/src\/(node|chain-thread)(\.ts$|\/)/;

const layerOf = (name) => LAYERS.findIndex((layer) => layer.includes(name));

function objection(file, specifier) {
  const owner = /\/packages\/(models\/)?([^/]+)\/src\//.exec(file);
  if (!owner) return undefined;
  const [, isModel, name] = owner;
  if (layerOf(name) < 0) return `Give ${name} a layer in tooling/presets/import-direction.js.`;
  if (/^node:|^@thetakit\/.*\/node$/.test(specifier) && !NODE_ONLY.test(file)) {
    return `${specifier} does not run in a browser; move this code behind the package's /node entry.`;
  }
  if (/^\.\.\/.*\/src\//.test(specifier)) return "Import another package by its name, not by a path.";
  const target = /^@thetakit\/([^/]+)/.exec(specifier)?.[1];
  if (!target) return undefined;
  if (isModel && NOT_FOR_MODELS.includes(target)) return `Installing a model must not pull in ${target}.`;
  if (layerOf(target) < 0 || layerOf(target) >= layerOf(name)) {
    return `${name} may import only packages below it, and ${target} is not; move the shared code down.`;
  }
  return undefined;
}

export const importDirection = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const check = (node) => {
      if (typeof node.source?.value !== "string") return;
      const message = objection(context.filename.replaceAll("\\", "/"), node.source.value);
      if (message) context.report({ node, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
