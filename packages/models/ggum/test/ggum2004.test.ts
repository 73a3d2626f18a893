import { formatGgum2004, parseGgum2004Items, parseGgum2004People } from "@thetakit/ggum";
import { expect, test } from "vitest";
import { fixture } from "./helpers.js";

test("the written files equal those of the R package", () => {
  const reference = fixture("ggum2004-files");
  for (const model of ["ggum", "gum"]) {
    const { C, cutoff, lines } = reference[`command_${model}`];
    const categories = [C].flat().map((steps) => steps + 1);
    const { data, commands } = formatGgum2004(reference.responses, {
      model,
      categories,
      cutoff,
      dataPath: "g04/data.txt",
    });
    expect(data).toBe(`${reference.data_file.join("\n")}\n`);
    expect(commands).toBe(`${lines.join("\n")}\n`);
  }
  expect(() => formatGgum2004([[10]])).toThrow(/that GGUM2004 takes/);
});

// These lines were made up to follow the documented fields; they are not the program's own output.
test("items are read with their errors, overflowed fields included", () => {
  const text = [
    "ITEM PARAMETERS",
    " ITEM#=  1 INITIAL=  -1.0 DELTA=-1.25 DSTD=************ ALPHA= 0.9 ASTD= 0.1D0",
    " ITEM#=  1 THRESHOLD#= 1 TAU= 0.0 TSTD= 0.0",
    " ITEM#=  1 THRESHOLD#= 2 TAU=-1.5 TSTD= 0.2",
  ].join("\r\n");
  const standardErrors = { discrimination: 0.1, location: NaN, thresholds: [0.2] };
  expect(parseGgum2004Items(text)).toEqual([
    { label: "Item 1", discrimination: 0.9, location: -1.25, thresholds: [-1.5], standardErrors },
  ]);
  expect(() => parseGgum2004Items("ITEM#= 1")).toThrow(/Line 1/);
  expect(() => parseGgum2004Items("")).toThrow(/FT16F001/);
});

const gumItems = (slope = "") => [1, 2].map((item) => ` ITEM#= ${item} INITIAL= 0 DELTA=${item / 2} DSTD= 0.1${slope}`);
const shared = (start = "") =>
  [0, -1.5, -0.5].map((tau, at) => `${start} THRESHOLD#= ${at + 1} TAU=${tau} TSTD= ${at}`);

test.each([
  ["after the items", [...gumItems(), ...shared(" ITEM#= 2")]],
  ["that name no item", [...gumItems(), ...shared()]],
  ["before the items", [...shared(), ...gumItems()]],
  ["after each item", gumItems().flatMap((line) => [line, ...shared(" ITEM#= 1")])],
  ["for each item, at the end", [...gumItems(), ...shared(" ITEM#= 1"), ...shared(" ITEM#= 2")]],
  ["without the fixed zero", [...gumItems(), ...shared().slice(1)]],
  ["and slopes written as 1", [...gumItems(" ALPHA= 1.0 ASTD=************"), ...shared(" ITEM#= 2")]],
])("the GUM's items are read, with thresholds %s", (_, lines) => {
  expect(parseGgum2004Items(lines.join("\n"))).toEqual(
    [0.5, 1].map((location, item) => ({
      label: `Item ${item + 1}`,
      discrimination: 1,
      location,
      thresholds: [-1.5, -0.5],
      standardErrors: { discrimination: NaN, location: 0.1, thresholds: [1, 2] },
    })),
  );
});

test("a file that is cut short lends no item another's thresholds", () => {
  const [first, second] = gumItems(" ALPHA= 0.9 ASTD= 0.1");
  for (const lines of [[first, ...shared(" ITEM#= 1"), second], [first], shared()])
    expect(() => parseGgum2004Items(lines.join("\n"))).toThrow(/whole of FT16F001/);
});

test("people who were left out keep their rows", () => {
  expect(parseGgum2004People("SUB#= 1 THETA=-0.5 STD= 0.3\nSUB#= 3 THETA= 1.5 STD= 0.4\n")).toEqual([
    { person: 1, estimate: -0.5, sd: 0.3 },
    { person: 2, estimate: NaN, sd: NaN },
    { person: 3, estimate: 1.5, sd: 0.4 },
  ]);
});
