import { describe, expect, test } from "vitest";
import { compressResponses, createResponses, findLinkedGroups, screenResponses } from "../src/index.js";
import type { ScreenSettings } from "../src/index.js";

type Row = (number | null)[];

/** Ratings from 1 to 5. `loading` gives an item's weights on two traits. */
function ratings(people: number, items: number, loading: (item: number) => number[] = () => [1, 0]): Row[] {
  let state = 1;
  const uniform = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  const normal = (): number => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return Array.from({ length: people }, () => {
    const traits = [normal(), normal()];
    return Array.from({ length: items }, (_, item) => {
      const [first, second] = loading(item);
      return Math.max(1, Math.min(5, Math.round(3 + first * traits[0] + second * traits[1] + 0.8 * normal())));
    });
  });
}

const screen = (rows: Row[], settings?: ScreenSettings): string[] =>
  screenResponses(createResponses(rows), settings).map(({ code, message }) => `${code} ${message}`);
const CUMULATIVE = { kind: "cumulative", ownScalesModel: "pcm" } as const;

test("groups are joined by chains of items, but not by one that all answered alike", () => {
  const rows = [
    [1, null, null, 1],
    [0, 1, null, 1],
    [null, 0, null, 1],
    [null, null, 1, 1],
    [null, null, 0, 1],
    [null, null, null, 1],
  ];
  expect(findLinkedGroups(createResponses(rows))).toEqual([
    [0, 1, 2],
    [3, 4],
  ]);
});

describe.each([undefined, CUMULATIVE])("with the settings %j", (settings) => {
  test("plain, reversed and two-scale questionnaires pass", () => {
    expect(screen(ratings(300, 8), settings)).toEqual([]);
    expect(
      screen(
        ratings(300, 8, (item) => [item % 2 ? 1 : -1, 0]),
        settings,
      ),
    ).toEqual([]);
    expect(
      screen(
        ratings(600, 10, (item) => (item < 8 ? [1, 0] : [0, 1])),
        settings,
      ),
    ).toEqual([]);
  });

  test.each([-1, -9, 0, 9, 99, 999])("a few answers of %i are named once", (code) => {
    const rows = ratings(200, 8).map((row, person) => (person % 33 === 0 ? row.with(person % 8, code) : row));
    expect(screen(rows, settings)).toEqual([expect.stringContaining(`{ missing: ["${code}"] }`)]);
  });

  test("an age is named, and does not hide a 9", () => {
    const rows = ratings(100, 6).map((row, person) => [...row.with(0, person ? row[0] : 9), 18 + ((person * 7) % 50)]);
    expect(screen(rows, settings)).toEqual([
      expect.stringMatching(/^odd-item "Item 7" runs from 18 to 67 .* omit/),
      expect.stringMatching(/^possible-missing-code The value 9/),
    ]);
  });

  test("people with few answers or none are named, in either form of the data", () => {
    const blank = new Array<number | null>(12).fill(null);
    const responses = createResponses([...ratings(50, 12), blank, blank.with(3, 2)]);
    const warnings = screenResponses(responses, settings);
    expect(warnings.map(({ code }) => code)).toEqual(["few-answers", "empty-person"]);
    expect(screenResponses(compressResponses(responses), settings)).toEqual(warnings);
  });
});

test("an unrelated item on the common scale is odd only where answers should rise together", () => {
  const rows = ratings(600, 8, (item) => (item === 2 ? [0, 1] : [1, 0]));
  expect(screen(rows, CUMULATIVE)).toEqual([expect.stringMatching(/^odd-item "Item 3" does not go/)]);
  for (const kind of [undefined, "unfolding"] as const) expect(screen(rows, { kind })).toEqual([]);
});

test("arrays are advised the model's option, and not a reader's", () => {
  const rows = ratings(50, 5).with(0, [99, 1, 2, 1, 2]);
  expect(screen(rows, { source: "arrays", optionNames: ["missingCode"] })[0]).toContain("{ missingCode: [99] }");
});
