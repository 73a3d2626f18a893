export default {
  test: {
    include: ["{packages,apps,tooling}/**/test/**/*.test.{ts,js}"],
    exclude: ["**/node_modules/**", "**/*.e2e.test.*"],
    // Samplers are checked with long runs, and a busy machine must not fail them.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: "100%",
    // Built packages load natively: the test transform slows calls between modules severalfold.
    server: { deps: { external: [/\/dist\//] } },
  },
};
