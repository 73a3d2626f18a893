import fc from "fast-check";
import { expect, test } from "vitest";
import { withFile, writeDurably } from "../src/disk.js";
import { checkVersion, migrate } from "../src/format.js";
import { readRecord, writeRecord } from "../src/record.js";
import { decodeTree, encodeTree } from "../src/tree.js";
import { scratch } from "./toy.js";

const key = fc.oneof(fc.constantFrom("$type", "value", "stored", "__proto__"), fc.string({ unit: "binary" }));
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, undefined, true, NaN, -0, Infinity, -Infinity, "\ud800"),
    fc.oneof(fc.double(), fc.string(), fc.bigInt()),
    fc.oneof(fc.float64Array(), fc.float32Array(), fc.int8Array(), fc.uint32Array(), fc.bigInt64Array()),
    fc.array(tie("tree"), { maxLength: 4 }),
    fc.array(fc.tuple(key, tie("tree")), { maxLength: 4 }).map(Object.fromEntries),
  ),
}));

function throughRecord(path, value) {
  writeDurably(path, (append) => writeRecord(append, value));
  return withFile(path, "r", readRecord).tree;
}

test("any plain data come back whole, from JSON and from a record", () => {
  const path = scratch();
  const check = (value) => {
    expect(decodeTree(JSON.parse(JSON.stringify(encodeTree(value))))).toStrictEqual(value);
    expect(throughRecord(path, value)).toStrictEqual(value);
  };
  fc.assert(fc.property(tree, check), { seed: 1, numRuns: 100 });
});

test("views, large arrays and thousands of small ones keep their order", () => {
  const large = Float64Array.from({ length: 3000 }, (_, place) => place);
  const value = [large.subarray(5, 8), large, Array.from({ length: 2500 }, (_, place) => Int16Array.of(place)), large];
  expect(throughRecord(scratch(), value)).toEqual(value);
});

test("what is not plain data is refused by name", () => {
  expect(() => encodeTree({ lookup: new Map() })).toThrow(/"lookup" is a Map/);
  expect(() => encodeTree({ rule: [() => 1] })).toThrow(/"rule" is a Function/);
});

test("an older format passes through each later step, in order", () => {
  const steps = [(stored) => [...stored, "to 2"], (stored) => [...stored, "to 3"]];
  expect([1, 2, 3].map((version) => migrate([], version, steps))).toEqual([["to 2", "to 3"], ["to 3"], []]);
  expect(checkVersion({ formatVersion: 2 }, "fit.json", 3)).toBe(2);
});
