import { expect, test } from "vitest";
import { option, parseOptions } from "../src/index.js";

const SCHEMA = {
  level: option.number("Level.", { above: 0, below: 1, default: 0.95 }),
  shift: option.number("Shift."),
  chains: option.integer("Chains.", { min: 0, max: 8, default: 4 }),
  verbose: option.boolean("Verbose.", { default: true }),
  title: option.text("Title."),
  keep: option.texts("Keep."),
  range: option.numbers("Range.", { length: 2 }),
  scale: option.numberOrNumbers("Scale.", { above: 0 }),
  anchor: option.reference("Anchor."),
  method: option.choice("Method.", ["mcmc", "map"], { default: "mcmc" }),
  hook: option.custom("Hook.", {
    expects: "a function",
    accepts: (value) => typeof value === "function",
    flag: "none",
  }),
};

test("defaults fill in what is absent or undefined, and nothing else", () => {
  expect(parseOptions(SCHEMA, { level: undefined })).toStrictEqual({
    level: 0.95,
    chains: 4,
    verbose: true,
    method: "mcmc",
  });
  const given = Object.freeze({
    level: 0.5,
    shift: -1,
    chains: 0,
    verbose: false,
    title: "",
    keep: ["a"],
    range: [0, 1],
    scale: [2],
    anchor: 0,
    method: "map",
    hook: Math.abs,
  });
  expect(parseOptions(SCHEMA, given)).toStrictEqual(given);
});

test("a typed array counts as a list", () => {
  expect(parseOptions(SCHEMA, { range: Float64Array.of(1, 2) }).range).toEqual([1, 2]);
});

test.each([
  ["level", 1, "a finite number, above 0 and below 1"],
  ["shift", NaN, "a finite number"],
  ["shift", Infinity, "a finite number"],
  ["shift", "1", "a finite number"],
  ["shift", null, "a finite number"],
  ["chains", 1.5, "a whole number, at least 0 and at most 8"],
  ["chains", 9, "a whole number"],
  ["verbose", 1, "true or false"],
  ["title", 1, "text"],
  ["keep", "a", "a list of texts"],
  ["range", [1], "a list of 2 finite numbers"],
  ["scale", [1, 0], "a finite number or a list"],
  ["anchor", true, "a label"],
  ["method", "vb", 'one of "mcmc", "map"'],
  ["hook", 1, "a function"],
])("%s = %j is refused", (name, value, expects) => {
  expect(() => parseOptions(SCHEMA, { [name]: value })).toThrow(new RegExp(`"${name}" is .*It must be ${expects}`));
});

test("unknown names and options that are not an object are refused", () => {
  expect(() => parseOptions(SCHEMA, { chain: 2 })).toThrow('no option "chain". The options are: level');
  expect(() => parseOptions(SCHEMA, JSON.parse('{"__proto__": 1}'))).toThrow('no option "__proto__"');
  for (const given of [null, 3, []]) expect(() => parseOptions(SCHEMA, given)).toThrow("Give an object");
});

test("an option may share its name with a method of Object", () => {
  expect(Object.entries(parseOptions({ valueOf: option.number("Value.", { default: 1 }) }))).toEqual([["valueOf", 1]]);
});
