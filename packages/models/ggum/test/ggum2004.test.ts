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

test("people who were left out keep their rows", () => {
  expect(parseGgum2004People("SUB#= 1 THETA=-0.5 STD= 0.3\nSUB#= 3 THETA= 1.5 STD= 0.4\n")).toEqual([
    { person: 1, estimate: -0.5, sd: 0.3 },
    { person: 2, estimate: NaN, sd: NaN },
    { person: 3, estimate: 1.5, sd: 0.4 },
  ]);
});
