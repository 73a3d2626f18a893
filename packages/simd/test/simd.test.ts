import { fileURLToPath } from "node:url";
import { createResponses } from "@thetakit/core";
import { compileKernel } from "@thetakit/presets/kernels.js";
import { expectClose } from "@thetakit/test-kit";
import { afterEach, describe, expect, test, vi } from "vitest";
import { createArena, packCells, packLines } from "../src/index.js";

const source = fileURLToPath(new URL("probe.kernel.ts", import.meta.url));
const probe = { binary: Buffer.from(await compileKernel(source)).toString("base64") };

const grid = (from, to) => Array.from({ length: 4000 }, (_, step) => Math.fround(from + ((to - from) * step) / 3999));
const powers = grid(-20, 18).map((power) => Math.fround(Math.exp(power)));
const line = [...grid(-9, 9), ...grid(-200, 200), ...powers, ...powers.map((value) => -value)];

function apply(name, inputs) {
  const { kernel, arrays } = createArena(probe, { values: ["f32", inputs] });
  kernel[name](arrays.values.byteOffset, inputs.length);
  return Array.from(arrays.values);
}

/** Phi(-size) over the density: by its power series near zero, and Laplace's continued fraction beyond. */
function millsRatio(size) {
  let sum = 0;
  if (size < 2) {
    for (let order = 1, term = size; order < 99; order += 2, term *= (size * size) / order) sum += term;
    return Math.sqrt(Math.PI / 2) * Math.exp((size * size) / 2) - sum;
  }
  for (let depth = 200; depth > 0; depth--) sum = depth / (size + sum);
  return 1 / (size + sum);
}
const logDensity = (x) => -(x * x + Math.log(2 * Math.PI)) / 2;
const logPhi = (x) =>
  x < 0 ? logDensity(x) + Math.log(millsRatio(-x)) : Math.log1p(-Math.exp(logDensity(x)) * millsRatio(x));

describe("vector functions", () => {
  test.each([
    ["decay", line, (x) => Math.exp(-Math.abs(x)), 3e-7],
    ["log1pUnit", grid(0, 1), Math.log1p, 3e-7],
    ["logistic", line, (x) => 1 / (1 + Math.exp(-x)), 3e-7],
    ["logLogistic", line, (x) => Math.min(x, 0) - Math.log1p(Math.exp(-Math.abs(x))), 5e-7],
    ["phi", line, (x) => Math.exp(logPhi(x)), 2e-6],
    ["logPhi", line, logPhi, 3e-6],
    ["inverseMills", line, (x) => (x < 0 ? 1 / millsRatio(-x) : Math.exp(logDensity(x) - logPhi(x))), 3e-6],
  ])("%s is accurate, far tails included", (name, inputs, exact, tolerance) => {
    expectClose(apply(name, inputs), inputs.map(exact), tolerance, name);
  });

  test.each([
    ["exp", grid(-87, 88), Math.exp],
    ["log", [...powers, ...grid(0.5, 2.1)], Math.log],
    ["log1p", [...powers, ...grid(-0.999, 1)], Math.log1p],
  ])("%s has a small relative error", (name, inputs, exact) => {
    const errors = apply(name, inputs).map((value, place) => Math.abs(value / exact(inputs[place]) - 1));
    expect(Math.max(...errors)).toBeLessThan(5e-7);
  });

  test.each(["exp", "decay", "logistic", "logLogistic", "phi", "logPhi", "inverseMills"])("%s is never NaN", (name) => {
    const extremes = [0, -0, 1e-44, -1e-44, 3e38, -3e38, Infinity, -Infinity];
    expect(apply(name, extremes).filter(Number.isNaN)).toEqual([]);
  });

  test("a long product needs one logarithm", () => {
    const inputs = grid(-40, 10);
    const { kernel, arrays } = createArena(probe, { values: ["f32", inputs] });
    const exact = inputs.reduce((sum, x) => sum + logPhi(x), 0);
    expectClose(kernel.sumLogPhi(arrays.values.byteOffset, inputs.length), exact, 1e-7);
  });

  test("gathered lanes add up in float64", () => {
    const { kernel, arrays } = createArena(probe, {
      totals: ["f64", [1e12, 0, 0, 0]],
      values: ["f32", [1, 2, 3, 4, 5]],
      indices: ["i32", [4, 0, 0, 2]],
    });
    kernel.addGathered(arrays.totals.byteOffset, arrays.values.byteOffset, arrays.indices.byteOffset);
    expect(Array.from(arrays.totals)).toEqual([1e12 + 5, 1, 1, 3]);
  });
});

describe("the arena", () => {
  afterEach(() => vi.unstubAllGlobals());

  test("aligns arrays, keeps them apart and leaves the kernel's constants alone", () => {
    const { kernel, arrays } = createArena(probe, { bytes: ["u8", 3], wide: ["f64", 100001], values: ["f32", 4] });
    expect(Object.values(arrays).map((view) => view.byteOffset % 16)).toEqual([0, 0, 0]);
    arrays.bytes.fill(255);
    arrays.wide.fill(NaN);
    kernel.exp(arrays.values.byteOffset, 4);
    expect([...arrays.bytes, ...arrays.values]).toEqual([255, 255, 255, 1, 1, 1, 1]);
  });

  test("refuses impossible layouts", () => {
    expect(() => createArena(probe, { values: ["f32", 1.5] })).toThrow(/"values" has the length 1.5/);
    expect(() => createArena(probe, { values: ["f64", 1e9] })).toThrow(/limit is 2047 MB/);
  });

  test("explains a kernel that cannot load", () => {
    expect(() => createArena({ binary: "AAAA" }, {})).toThrow(/did not load/);
    vi.stubGlobal("WebAssembly", { validate: () => false });
    expect(() => createArena({ binary: "AAAA" }, {})).toThrow(/no WebAssembly SIMD/);
  });
});

describe("packing", () => {
  const responses = createResponses([
    [null, null, null, null, 2, 0],
    [null, null, null, null, null, null],
    [1, null, 3, null, null, 4],
  ]);
  const plain = (options) =>
    Object.fromEntries(Object.entries(packCells(responses, options)).map(([name, array]) => [name, [...array]]));

  test("lists observed cells and pads each line", () => {
    expect(plain({ by: "person" })).toEqual({
      starts: [0, 4, 4, 8],
      counts: [2, 0, 3],
      indices: [4, 5, 0, 0, 0, 2, 5, 0],
      values: [2, 0, 0, 0, 1, 3, 4, 0],
      weights: [1, 1, 0, 0, 1, 1, 1, 0],
    });
    expect(plain({ by: "item", multiple: 8 }).starts).toEqual([0, 8, 8, 16, 16, 24, 32]);
  });

  test("gives an empty line one blank vector on request", () => {
    expect(plain({ by: "person", neverEmpty: true })).toMatchObject({ starts: [0, 4, 8, 12], counts: [2, 0, 3] });
  });

  test("packs lines of unequal length, and reads none past its end", () => {
    const lines = [[5], [NaN, NaN, NaN, NaN, 7, NaN]];
    const read = (line, index) => lines[line][index] ?? 9;
    const packed = packLines({ count: 2, lengthOf: (line) => lines[line].length, read }, { contiguous: true });
    expect([...packed.indices]).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
    expect([...packed.values]).toEqual([5, 0, 0, 0, 7, 0, 0, 0]);
  });

  test("keeps whole runs of neighbours when contiguous", () => {
    expect(plain({ by: "person", contiguous: true })).toEqual({
      starts: [0, 4, 4, 12],
      counts: [2, 0, 3],
      indices: [4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7],
      values: [2, 0, 0, 0, 1, 0, 3, 0, 0, 4, 0, 0],
      weights: [1, 1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0],
    });
  });
});

test("each lane of uniform is a stream of xoshiro128+", () => {
  const seeds = Array.from({ length: 16 }, (_, word) => Math.imul(word + 1, 0x9e3779b9));
  const { kernel, arrays } = createArena(probe, { state: ["i32", seeds], values: ["f32", 400] });
  kernel.uniform(arrays.state.byteOffset, arrays.values.byteOffset, 400);
  for (let lane = 0; lane < 4; lane++) {
    const words = seeds.filter((_, word) => word % 4 === lane);
    for (let place = lane; place < 400; place += 4) {
      expect(arrays.values[place]).toBe((((words[0] + words[3]) >>> 9) + 0.5) / 2 ** 23);
      const shifted = words[1] << 9;
      words[2] ^= words[0];
      words[3] ^= words[1];
      words[1] ^= words[2];
      words[0] ^= words[3];
      words[2] ^= shifted;
      words[3] = (words[3] << 11) | (words[3] >>> 21);
    }
  }
});
