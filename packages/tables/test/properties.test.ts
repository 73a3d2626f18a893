import { gzipSync } from "node:zlib";
import { ThetakitError, toResponses, toTable } from "@thetakit/core";
import { formatCsv, readInput, readResponses, readTable } from "@thetakit/tables";
import fc from "fast-check";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";

async function expectValueOrOwnError(bytes, options) {
  let result;
  try {
    result = await readInput({ name: "file", bytes }, options);
  } catch (error) {
    if (!(error instanceof ThetakitError)) throw error;
    return;
  }
  if (options.as === "table") expect(toTable(result).columns.length).toBeGreaterThan(0);
  else expect(toResponses(result).values.length).toBeGreaterThan(0);
}

const options = fc.record(
  {
    as: fc.constantFrom("votes", "responses", "table"),
    header: fc.constantFrom(undefined, undefined, true, false),
    layout: fc.constantFrom(undefined, undefined, "long", "wide"),
    transpose: fc.constantFrom(undefined, undefined, true),
  },
  { requiredKeys: ["as"] },
);
const WORDS = [
  "",
  "0",
  "1",
  "6",
  "1,5",
  "1.234",
  "NA",
  "yes",
  "id",
  "item",
  "vote",
  "Ann",
  "Total",
  "__proto__",
  "Column 1",
  "Line 2",
  "-",
  "é",
];

test("any text gives a value or our own error", async () => {
  const text = fc.string({
    unit: fc.constantFrom(...WORDS, ...',,,;\t \n\n\r""\'=#', "sep="),
    maxLength: 60,
    size: "max",
  });
  await fc.assert(fc.asyncProperty(text, options, expectValueOrOwnError), { seed: 1, numRuns: 2000 });
});

test("any grid of cells gives a value or our own error", async () => {
  const grid = fc
    .integer({ min: 1, max: 4 })
    .chain((width) =>
      fc.array(fc.array(fc.constantFrom(...WORDS), { minLength: width, maxLength: width }), { maxLength: 5 }),
    );
  const text = grid.map((rows) => rows.map((row) => row.join(";")).join("\n"));
  await fc.assert(fc.asyncProperty(text, options, expectValueOrOwnError), { seed: 2, numRuns: 3000 });
});

test("damaged bytes give a value or our own error", async () => {
  const text = "id,a,b\nJosé,1,0\nBo,0,1\n";
  const workbook = await writeWorkbook([
    ["id", "a"],
    ["Ann", 1],
  ]).toBuffer();
  const originals = fc.constantFrom(Buffer.from(text), Buffer.from(text, "utf16le"), gzipSync(text), workbook);
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  const damaged = fc.tuple(originals, edits).map(([original, changes]) => {
    const bytes = Uint8Array.from(original);
    for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
    return bytes;
  });
  await fc.assert(fc.asyncProperty(damaged, options, expectValueOrOwnError), { seed: 3, numRuns: 400 });
});

test("formatCsv guards formulas and leaves numbers alone", () => {
  const labels = [
    "=1+1",
    "+cmd",
    "-a",
    "@x",
    "\tz",
    " =1",
    "'=1",
    "a;=1",
    "-1.5",
    'q"',
    null,
    true,
    -1.5,
    NaN,
    -Infinity,
  ];
  expect(formatCsv({ columns: [{ name: "=h", values: labels }] }).split("\n")).toEqual([
    "'=h",
    "'=1+1",
    "'+cmd",
    "'-a",
    "'@x",
    `"'\tz"`,
    "' =1",
    "''=1",
    '"a;=1"',
    "-1.5",
    '"q"""',
    "",
    "TRUE",
    "-1.5",
    "",
    "-Inf",
    "",
  ]);
  expect(formatCsv([{ a: 1, b: "x" }], { header: false })).toBe("1,x\n");
});

test("labels and numbers come back from CSV as they were written", async () => {
  const label = fc
    .string({ unit: fc.constantFrom(..."=+-@'\",;|\t\n .01aé#", "NA", "__proto__", "</script>"), minLength: 1 })
    .filter((text) => text === text.trim());
  const rows = fc.uniqueArray(fc.record({ label, value: fc.double({ noDefaultInfinity: true }) }), {
    minLength: 1,
    selector: (row) => row.label,
  });
  const property = fc.asyncProperty(rows, async (written) => {
    const text = formatCsv(written);
    const values = written.map(({ value }) => value + 0);
    const read = await readResponses(text);
    expect([read.people, [...read.values]]).toEqual([written.map((row) => row.label), values]);
    expect([...(await readTable(text, { columns: ["value"] })).columns[0].values]).toEqual(values);
  });
  await fc.assert(property, { seed: 4, numRuns: 1000 });
});
