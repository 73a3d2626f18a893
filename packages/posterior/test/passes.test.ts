import { expectClose } from "@thetakit/test-kit";
import { afterEach, describe, expect, test, vi } from "vitest";
import { ScalarPasses } from "../src/passes.js";
import { RankedChains } from "../src/ranked-chains.js";
import { vectorPasses } from "../src/vector-passes.js";
import { uniforms } from "./helpers.js";

const kinds = {
  smooth: (previous, next) => 0.5 * previous + next(),
  "slow to mix": (previous, next) => previous + next() - 0.5,
  "often repeated": (previous, next) => (next() < 0.6 ? previous : next()),
  discrete: (_, next) => Math.floor(5 * next()) - 2,
  binary: (_, next) => Number(next() < 0.5),
  "heavy-tailed": (_, next) => Math.tan(Math.PI * next()),
  "of every magnitude": (_, next) => Math.exp(600 * next() - 300),
  "as wide as numbers go": (_, next) => (2 * next() - 1) * Number.MAX_VALUE,
};

function figures(passes, chains, length, values) {
  const ranked = new RankedChains(chains, length, passes).load(values);
  const { rhat, essBulk } = ranked.bulk();
  return [rhat, essBulk, ranked.essMean(), ranked.essTail()].map((figure) => (Number.isFinite(figure) ? figure : -1));
}

function series(step, length) {
  const next = uniforms(length);
  let previous = 0;
  return Float64Array.from({ length }, () => (previous = step(previous, next)));
}

afterEach(() => vi.unstubAllGlobals());

describe.each([
  [1, 7],
  [3, 101],
  [4, 250],
  [2, 3001],
])("%i chains of %i draws", (chains, length) => {
  const [vector, scalar] = [vectorPasses(chains, length), new ScalarPasses(chains, length)];

  test.each(Object.keys(kinds))("the kernel agrees with the scalar passes on draws that are %s", (kind) => {
    const values = series(kinds[kind], chains * length);
    expectClose(figures(vector, chains, length, values), figures(scalar, chains, length, values), 1e-10);
    expect([...vector.sorted]).toEqual([...values.sort()]);
  });
});

test("diagnostics need no WebAssembly", async () => {
  const chains = [series(kinds.smooth, 1000)];
  const expected = (await import("../src/diagnostics.js")).essBulk(chains);
  vi.resetModules();
  vi.stubGlobal("WebAssembly", undefined);
  expectClose((await import("../src/diagnostics.js")).essBulk(chains), expected, 1e-10);
});
