import { afterEach, expect, test, vi } from "vitest";
import { createArena } from "../src/index.js";

/** A module with nothing in it. */
const empty = { binary: "AGFzbQEAAAA=" };

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test.each([
  ["", "NODE_OPTIONS=--disable-wasm-trap-handler"],
  ["--disable-wasm-trap-handler", "{ threads: 1 }"],
])('memory that is refused under the flags "%s" has its own cure', (flags, cure) => {
  vi.stubEnv("NODE_OPTIONS", flags);
  vi.spyOn(WebAssembly, "Memory").mockImplementation(function () {
    throw new RangeError("could not allocate memory");
  });
  const refusal = expect.objectContaining({ code: "limit-exceeded", message: expect.stringContaining(cure) });
  expect(() => createArena(empty, {})).toThrow(refusal);
});

test("no memory may grow, or it would take the address space that threads need", () => {
  const { Memory } = WebAssembly;
  const spy = vi.spyOn(WebAssembly, "Memory").mockImplementation(function (size) {
    return new Memory(size);
  });
  createArena(empty, { values: ["f32", 4] });
  expect(spy.mock.calls.map(([{ initial, maximum }]) => maximum - initial)).toEqual([0, 0]);
});
