import { fileURLToPath } from "node:url";
import unit from "./vitest.js";

export default {
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    ...unit.test,
    include: ["{packages,apps,tooling}/**/test/**/*.e2e.test.{ts,js}"],
    exclude: ["**/node_modules/**"],
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
};
