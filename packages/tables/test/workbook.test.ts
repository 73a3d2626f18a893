import { readFileSync } from "node:fs";
import { readResponses, readTable } from "@thetakit/tables";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";

const sample = (name) => readFileSync(new URL(`fixtures/workbooks/${name}.xlsx`, import.meta.url));
const codes = ({ warnings = [] }) => warnings.map(({ code }) => code);
const TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell is a number, a text, null, or `{ xml }` for all that follows its address. */
function cellXml(cell, address) {
  if (cell === null) return "";
  if (typeof cell === "number") return `<x:c r="${address}"><x:v>${cell}</x:v></x:c>`;
  return `<x:c r="${address}"${cell.xml ?? ` t="inlineStr"><x:is><x:t>${cell}</x:t></x:is>`}</x:c>`;
}

function sheetXml({ rows = [], far = {}, merges = [], hiddenRows = [], columns = "" }) {
  const lines = rows.map((cells, row) => {
    const xml = cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (row + 1)));
    return `<x:row r="${row + 1}" hidden="${hiddenRows.includes(row + 1)}">${xml.join("")}</x:row>`;
  });
  for (const [address, cell] of Object.entries(far)) {
    const row = Number(address.replace(/\D+/, ""));
    if (row <= rows.length) lines[row - 1] = lines[row - 1].replace("</x:row>", `${cellXml(cell, address)}</x:row>`);
    else lines.push(`<x:row r="${row}">${cellXml(cell, address)}</x:row>`);
  }
  const merged = merges.map((range) => `<x:mergeCell ref="${range}"/>`).join("");
  return `<x:worksheet xmlns:x="x"><x:cols>${columns}</x:cols><x:sheetData>${lines.join("")}</x:sheetData><x:mergeCells>${merged}</x:mergeCells></x:worksheet>`;
}

/** With prefixed tags and absolute paths, unlike the samples. */
function workbook(sheets, settings = "") {
  const list = [sheets].flat();
  const entries = list.map(
    ({ name = "Data", state = "visible" }, place) => `<x:sheet name="${name}" state="${state}" r:id="s${place}"/>`,
  );
  const links = list.map(
    ({ kind = "worksheet" }, place) =>
      `<Relationship Id="s${place}" Type="${TYPES}/${kind}" Target="/xl/${place}.xml"/>`,
  );
  const parts = {
    "xl/workbook.xml": `<x:workbook xmlns:x="x" xmlns:r="${TYPES}"><x:sheets>${entries.join("")}</x:sheets>${settings}</x:workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    ...Object.fromEntries(list.map((sheet, place) => [`xl/${place}.xml`, sheetXml(sheet)])),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])));
}

const BODY = [
  ["Ann", 1, 0, 1, 1],
  ["Bo", 0, 0, 1, 0],
  ["Cy", 1, 1, 0, 0],
];
const rows = [["name", "a", "b", "c", "d"], ...BODY];
const VALUES = Float64Array.from(BODY.flatMap((cells) => cells.slice(1)));
const CLEAN = { people: ["Ann", "Bo", "Cy"], items: ["a", "b", "c", "d"], values: VALUES };
const OLD = [
  ["name", "z"],
  ["Di", 1],
  ["Ed", 0],
];
const withCell = (cell) => rows.with(2, rows[2].with(3, cell));

test.each([
  ["hidden", [1, 0, 1, 0]],
  ["chartsheet", [0, 1, 1, 1]],
  ["styled", [1, 1, 1, 1]],
  ["othersheet", [0, 1, 0, 0]],
  ["merged", [0, 0, 1, 0]],
])("the sample %s gives its table and no warning", async (name, first) => {
  const read = await readResponses(sample(name));
  expect([read.people.length, read.items, codes(read)]).toEqual([8, ["q1", "q2", "q3", "q4"], []]);
  expect([...read.values.subarray(0, 4)]).toEqual(first);
});

describe("the choice of a sheet", () => {
  const chart = { name: "Plot", kind: "chartsheet" };
  const old = { name: "R&amp;D", state: "veryHidden", rows: OLD };

  test("passes over charts and hidden sheets, and says how to read a hidden one", async () => {
    const bytes = workbook([chart, old, { rows }]);
    const read = await readResponses(bytes);
    expect([read, codes(read)]).toMatchObject([CLEAN, []]);
    expect(read.notes.join()).toContain('{ sheet: "R&D" }');
    for (const sheet of ["R&D", "2"]) expect((await readResponses(bytes, { sheet })).people).toEqual(["Di", "Ed"]);
    await expect(readResponses(bytes, { sheet: "Plot" })).rejects.toThrow(/is a chart.* are "R&D", "Data"/);
  });

  test("warns where the only table is hidden, until it is named", async () => {
    const bytes = workbook([
      { name: "Cover", rows: [["A survey"]] },
      { rows, state: "hidden" },
    ]);
    expect(await readResponses(bytes)).toMatchObject({ ...CLEAN, warnings: [{ code: "hidden-sheet" }] });
    expect(codes(await readResponses(bytes, { sheet: "Data" }))).toEqual([]);
  });

  test("keeps the faults of other sheets out of it", async () => {
    const faulty = { name: "Sums", rows: [[{ xml: ' t="e"><x:v>#N/A</x:v>' }]], far: { XFD1048576: 1 } };
    const read = await readResponses(workbook([faulty, { rows }]));
    expect([read, codes(read)]).toMatchObject([CLEAN, []]);
  });
});

describe("formulas", () => {
  test("without a result are named", async () => {
    const { warnings } = await readResponses(sample("uncached"));
    expect(warnings).toMatchObject([{ message: expect.stringMatching(/4 formulas.*"E3", "E5", "E7", "E9"/) }]);
    const read = await readResponses(workbook({ rows: withCell({ xml: ' t="str"><x:f>B3</x:f>' }) }));
    expect(read.warnings).toMatchObject([{ code: "uncalculated-formulas", message: expect.stringContaining('"D3"') }]);
  });

  test("with a writer's 0 for a result are named", async () => {
    const sheet = { rows: withCell({ xml: "><x:f>1-B3</x:f><x:v>0</x:v>" }) };
    expect(codes(await readResponses(workbook(sheet, '<x:calcPr fullCalcOnLoad="1"/>')))).toHaveLength(1);
    expect(codes(await readResponses(workbook(sheet)))).toEqual([]);
  });

  test("once calculated, are values or blanks like any other", async () => {
    const read = await readResponses(workbook({ rows: withCell({ xml: "><x:f>1-B3</x:f><x:v>1</x:v>" }) }));
    expect([read, codes(read)]).toMatchObject([CLEAN, []]);
    const blank = { xml: ' t="str"><x:f>""</x:f><x:v></x:v>' };
    expect(codes(await readResponses(workbook({ rows: withCell(blank) })))).toEqual([]);
  });
});

test("hidden rows and columns are read and named, and a column can be left out", async () => {
  const columns = '<x:col min="3" max="3" hidden="1"/><x:col min="6" max="16384" hidden="1"/>';
  const read = await readResponses(workbook({ rows, columns, hiddenRows: [3] }));
  expect(read).toMatchObject(CLEAN);
  expect(read.warnings.map(({ message }) => message).join()).toMatch(/row with the others: 3\..*others: "C"\./);
  const cured = await readResponses(workbook({ rows, columns }), { omit: ["b"] });
  expect([cured.items, codes(cured)]).toEqual([["a", "c", "d"], []]);
});

describe("far cells", () => {
  test.each([{ XFD1048576: "x" }, { A5000: 7, C9000: "end" }, { ZZ2: "note" }])(
    "%o are left out by name",
    async (far) => {
      const read = await readResponses(workbook({ rows, far }));
      expect(read).toMatchObject({ ...CLEAN, warnings: [{ code: "far-cells" }] });
      for (const address of Object.keys(far)) expect(read.warnings[0].message).toContain(address);
    },
  );

  test("that are not alone are refused by their corner, before they take any memory", async () => {
    const sheet = { rows: [...rows, ...Array(5000).fill([]), ["Di", 1]], far: { XFD1: "x", XFD2: "y" } };
    await expect(readTable(workbook(sheet))).rejects.toThrow(/reaches to XFD5005/);
    await expect(readTable(workbook({ rows, far: { A99999999999: null } }))).rejects.toThrow(/cannot be read/);
  });
});

describe("merged cells", () => {
  test.each([
    ["a title", [["Votes"], rows[0]], ["A1:E1"], CLEAN.items],
    ["a tall header", [rows[0], []], ["A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:E2"], CLEAN.items],
    ["a title and groups", [["Votes"], [null, "X", null, null, "Y"], rows[0]], ["A1:E1", "B2:D2"], CLEAN.items],
    [
      "groups of numbered columns",
      [
        ["name", "Pre", null, "Post"],
        [null, 1, 2, 1, 2],
      ],
      ["A1:A2", "B1:C1", "D1:E1"],
      ["Pre 1", "Pre 2", "Post 1", "Post 2"],
    ],
    [
      "groups of groups",
      [
        ["name", "Test"],
        [null, "X", null, "Y"],
        [null, "a", "b", "a", "b"],
      ],
      ["A1:A3", "B1:E1", "B2:C2", "D2:E2"],
      ["X a", "X b", "Y a", "Y b"],
    ],
  ])("above the table: %s", async (_, top, merges, items) => {
    const read = await readResponses(workbook({ rows: [...top, ...BODY], merges }));
    expect([read, codes(read)]).toMatchObject([{ ...CLEAN, items }, []]);
  });

  test("in a header of one row do not cost the first case", async () => {
    const sheet = {
      rows: [
        ["name", null, "a", "b"],
        ["Ann", "Lee", "agree", "never"],
        ["Bo", "Ray", "agree", "often"],
      ],
      merges: ["A1:B1"],
    };
    expect([...(await readTable(workbook(sheet))).columns[0].values]).toEqual(["Ann", "Bo"]);
  });

  test("label each of their rows", async () => {
    const long = BODY.flatMap(([name, ...votes]) => votes.map((vote, at) => [at ? null : name, CLEAN.items[at], vote]));
    const sheet = { rows: [["person", "item", "response"], ...long], merges: ["A2:A5", "A6:A9", "A10:A13"] };
    expect(await readResponses(workbook(sheet))).toMatchObject(CLEAN);
  });

  test("across items are named", async () => {
    const { warnings } = await readResponses(
      workbook({ rows: rows.with(2, ["Bo", 0, null, 1, 0]), merges: ["B3:C3"] }),
    );
    expect(warnings).toMatchObject([{ code: "merged-cells", message: expect.stringContaining("B3:C3") }]);
  });
});
