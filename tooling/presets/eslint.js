import { fileURLToPath } from "node:url";
import javascript from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";
import { importDirection } from "./import-direction.js";

// One program for all packages: one each would need over 4 GB.
const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SOURCE = ["packages/**/src/**/*.ts", "apps/*/src/**/*.ts"];

export default typescript.config(
  { ignores: ["**/dist/", "**/bundle/", "**/generated/", "**/.vitepress/cache/", "**/.turbo/"] },
  javascript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: "error" },
  },
  { files: ["**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: SOURCE,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: "tsconfig.json", tsconfigRootDir: ROOT } },
    plugins: { thetakit: { rules: { "import-direction": importDirection } } },
    rules: {
      "thetakit/import-direction": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-unnecessary-condition": ["error", { allowConstantLoopConditions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  // Published polynomial coefficients carry more digits than a double holds.
  { rules: { "no-loss-of-precision": "off" } },
);
