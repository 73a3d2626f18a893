import { isSparse, type SparseResponses, toResponses } from "@thetakit/core";
import { readInput } from "@thetakit/tables";
import * as check from "fast-check";
import { expect, test } from "vitest";

const file = (rows: readonly string[]): { name: string; bytes: string } => ({
  name: "long.csv",
  bytes: ["person,item,response", ...rows].join("\n"),
});

test("a long table in any order gives its observed cells, each in its place", async () => {
  const cell = check.tuple(check.nat(5), check.nat(5), check.constantFrom("", "0", "1", "2"));
  const tables = check.uniqueArray(cell, { minLength: 1, selector: ([person, item]) => `${person} ${item}` });
  const property = check.asyncProperty(tables, async (cells) => {
    const rows = cells.map(([person, item, answer]) => `p${person},q${item},${answer}`);
    const read = (await readInput(file(rows), { as: "sparse" })) as SparseResponses;
    const { people, items, values } = toResponses(read);
    expect(read.answers).toHaveLength(cells.filter(([, , answer]) => answer !== "").length);
    for (const [person, item, answer] of cells) {
      expect(values[people.indexOf(`p${person}`) * items.length + items.indexOf(`q${item}`)]).toBe(parseFloat(answer));
    }
  });
  await check.assert(property, { seed: 1 });
});

test("the limit counts observed cells, and a full table is never made", async () => {
  const diagonal = file(Array.from({ length: 70_000 }, (_, row) => `p${row},q${row},1`));
  const read = await readInput(diagonal, { as: "sparse", maxCells: 70_000 });
  expect(isSparse(read) && [read.people.length, read.items.length]).toEqual([70_000, 70_000]);
  await expect(readInput(diagonal, { as: "sparse", maxCells: 60_000 })).rejects.toThrow("limit is 60,000 cells");
  await expect(readInput(diagonal, { as: "responses" })).rejects.toThrow("4,900,000,000 cells");
});

test("repeats count once or are refused, by their lines", async () => {
  const rows = ["a,q1,1", "b,q1,0", "a,q2,0"];
  const read = await readInput(file([...rows, "a,q1,1"]), { as: "sparse" });
  expect(read).toMatchObject({ answers: Float64Array.of(1, 0, 0), warnings: [{ code: "duplicate-rows" }] });
  await expect(readInput(file([...rows, "b,q1,1"]), { as: "sparse" })).rejects.toThrow("Lines 3 and 5");
});

test("details and words come along", async () => {
  const bytes = "person,item,response,age\na,q1,B,30\nb,q1,A,41\na,q2,A,30";
  const itemDetails = [
    { label: "q2", topic: "sums" },
    { label: "q1", topic: "maps" },
  ];
  expect(await readInput({ name: "long.csv", bytes }, { as: "sparse", unordered: true, itemDetails })).toMatchObject({
    answers: Float64Array.of(2, 1, 1),
    answerLabels: { q1: ["A", "B"], q2: ["A"] },
    personDetails: { columns: [{ values: Float64Array.of(30, 41) }] },
    itemDetails: { columns: [{ values: ["maps", "sums"] }] },
  });
});

test.each([
  ["a q1 q10, b q1 q2 q10", "q1 q2 q10"],
  ["a q10 q2, b q2 q1 q10", "q1 q2 q10"],
  ["a q3 q4, b q1 q2", "q1 q2 q3 q4"],
  ["a sums art, b sums maps art", "sums maps art"],
  ["a sums maps, b maps art", "sums maps art"],
])("the items of %s are in the order %s, for a key to follow", async (design, order) => {
  const rows = design.split(", ").flatMap((line) => {
    const [person, ...items] = line.split(" ");
    return items.map((item) => `${person},${item},${item}`);
  });
  const { items, answerLabels } = await readInput(file(rows), { as: "responses", unordered: true });
  expect(items.join(" ")).toBe(order);
  expect(answerLabels).toEqual(Object.fromEntries(items.map((item) => [item, [item]])));
});

test("rows that were sorted as text do not put q10 before q2", async () => {
  const rows = ["Ann", "Bo"].flatMap((person) => ["q1", "q10", "q2"].map((item) => `${person},${item},1\n`));
  const bytes = `person,item,response\n${rows.join("")}`;
  expect((await readInput({ name: "long.csv", bytes }, { as: "sparse" })).items).toEqual(["q1", "q2", "q10"]);
});
