import { describe, expect, test } from "vitest";
import {
  alignItems,
  type AnswerKey,
  type AnswerLabels,
  checkCodes,
  createResponses,
  findGaps,
  findLabels,
  markAnswers,
  parseOptions,
  readScale,
  recodeOptions,
  relabelAnswers,
  type ResponseRows,
  reverseItems,
  type SparseResponses,
  type Table,
  toResponses,
  toSparse,
} from "../src/index.js";

function sparse(rows: ResponseRows, items: string[], answerLabels?: AnswerLabels): SparseResponses {
  return toSparse({ ...createResponses(rows, { items }), answerLabels });
}

const cells = (responses: SparseResponses): string => toResponses(responses).values.join(" ");

function table(text: string, hasHeader: boolean): Table {
  const rows = text.split("/").map((line) => line.split(","));
  const names = hasHeader ? rows[0] : rows[0].map((_, place) => `Column ${place + 1}`);
  return { columns: names.map((name, place) => ({ name, values: rows.slice(+hasHeader).map((row) => row[place]) })) };
}

const LETTERS = ["A", "B", "C"];
const exam = sparse(
  [
    [1, 3, 2],
    [2, null, 4],
    [3, 1, 2],
  ],
  ["q1", "q2", "q3"],
  { q1: LETTERS, q2: LETTERS },
);

describe("findLabels", () => {
  const labels = ["q2", "q10", "q11", "a:b", "a", "b"];

  test("takes labels, indices and ranges, and prefers a label with a colon", () => {
    expect(findLabels(labels, ["Q11:q2", 1, "a:b"], "reverse")).toEqual([0, 1, 2, 3]);
    expect(findLabels(labels, ["a:b:b"], "reverse")).toEqual([3, 4, 5]);
  });

  test("never takes the start of a label", () => {
    expect(() => findLabels(["q10", "x"], ["q1"], "reverse")).toThrow('reverse: "q1" matches no label');
    expect(() => findLabels(labels, ["q2:q12"], "reverse")).toThrow('"q12" matches no label');
  });
});

describe("markAnswers", () => {
  const files = ["A,C,2", "A/C/2", "key/A/C/2", "q3,q1,q2/2,A,C", "item,key/q2,C/q1,A/q3,2", "q2,C/q1,A/q3,2", "AC2"];
  const keys: AnswerKey[] = [
    ["a", "C", 2],
    "AC2",
    ["AC2"],
    "A, C, 2",
    { q3: "2", Q1: "A", q2: ["c"] },
    table("key,topic,item/A,x,q1/C,y,q2/2,x,q3", true),
    table("id,q1,q2,q3/KEY,A,C,2", true),
    ...files.flatMap((text) => [table(text, true), table(text, false)]),
  ];

  test.each(keys.map((key) => [key]))("reads the key %j", (key) => {
    const marked = markAnswers(exam, parseOptions(recodeOptions, { key }).key ?? []);
    expect(cells(marked.responses)).toBe("1 1 1 0 NaN 0 0 0 1");
    expect(marked.key).toEqual({ q1: ["A"], q2: ["C"], q3: [2] });
    expect(marked.responses.answerLabels).toBeUndefined();
    expect(marked.responses.warnings).toEqual([]);
  });

  test("accepts either of two answers, and leaves unkeyed items with their words", () => {
    const { responses } = markAnswers(exam, ["A|C", "-", ""]);
    expect(cells(responses)).toBe("1 3 2 0 NaN 4 1 1 2");
    expect(responses.answerLabels).toEqual({ q2: LETTERS });
    expect(responses.notes?.[0]).toContain('no answer for "q2", "q3"');
  });

  test("marks new data with other codes and fewer items alike", () => {
    const fresh = sparse([[1], [2]], ["q2"], { q2: ["c", "D"] });
    const { responses } = markAnswers(fresh, markAnswers(exam, "AC2").key);
    expect([cells(responses), responses.warnings]).toEqual(["1 0", []]);
  });

  test("marks true and false, which readers give as 1 and 0", () => {
    expect(cells(markAnswers(sparse([[1, 1, 0]], ["a", "b", "c"]), ["T", "no", false]).responses)).toBe("1 0 1");
    expect(() => markAnswers(exam, "ACT")).toThrow("its answers are numbers");
  });

  test("warns of an answer that nobody gave and of an item that is not there", () => {
    const { warnings = [] } = markAnswers(exam, { q1: "E", q2: "A", q9: "A" }).responses;
    expect(warnings.map(({ message }) => /"\w+"/.exec(message)?.[0])).toEqual(['"q9"', '"q1"']);
  });

  test.each<[AnswerKey, string]>([
    [["A", "C"], "2 answers for 3 items"],
    [[1, 3, 2], '"q1" has the key "1", but its answers are "A", "B", "C"'],
    ["ACB", '"q3" has the key "B", but its answers are numbers'],
    [{ x: "A" }, "No item has an answer"],
    [table("item,key/q1,A/q1,B", true), "write A|B for either"],
    [table("item,key/7,A/9,B", true), "Cannot tell items from answers"],
  ])("refuses %j", (key, message) => {
    expect(() => markAnswers(exam, key)).toThrow(message);
  });

  test("takes any text as an item's label", () => {
    const odd = sparse(
      [[1, 2, 3]],
      ["__proto__", "constructor", "columns"],
      Object.fromEntries([["__proto__", LETTERS]]),
    );
    const key = JSON.parse(JSON.stringify(markAnswers(odd, "A-3").key)) as AnswerKey;
    expect(Object.keys(key)).toEqual(["__proto__", "columns"]);
    expect(cells(reverseItems(relabelAnswers(markAnswers(odd, key).responses, {}), {}))).toBe("1 2 1");
  });
});

test("reverseItems turns the named items about", () => {
  expect(cells(reverseItems(exam, { q2: 4, q3: 6, absent: 1 }))).toBe("1 1 4 2 NaN 2 3 3 4");
});

test("relabelAnswers gives words a fit's codes, and names an unknown one", () => {
  const fresh = sparse([[1, 2]], ["q1", "q3"], { q1: ["c", "Z"] });
  expect(cells(relabelAnswers(fresh, exam.answerLabels))).toBe("3 2");
  expect(relabelAnswers(fresh, exam.answerLabels).answerLabels).toEqual({ q1: LETTERS });
  expect(() => relabelAnswers(fresh, { q1: ["A", "B"] })).toThrow('the answer "c" to "q1"');
});

describe("sparse responses", () => {
  test("are aligned with rising items and their words", () => {
    const aligned = alignItems(exam, ["q3", "new", "q2"], { ignore: ["q1"] });
    expect([...aligned.columns]).toEqual([0, 2, 0, 0, 2]);
    expect(cells(aligned)).toBe("2 NaN 3 4 NaN NaN 2 NaN 1");
    expect(aligned.answerLabels).toEqual({ q2: LETTERS });
  });

  test("have the scale and the gaps of their full table", () => {
    const rows = [
      [null, null, null],
      [1, null, 4],
      [2, null, 4],
    ];
    const responses = sparse(rows, ["a", "b", "c"]);
    const { scale } = readScale(responses, {}, 10);
    expect(scale).toEqual({ lowestCode: 1, categories: 4 });
    expect(findGaps(responses, scale)).toHaveLength(4);
    expect(findGaps(responses, scale)).toEqual(findGaps(toResponses(responses), scale));
  });

  test("are checked against each item's own codes", () => {
    checkCodes(exam, { lowestCode: [1, 1, 2], categories: 3 });
    expect(() => {
      checkCodes(exam, { lowestCode: [1, 2, 2], categories: [3, 2, 3] });
    }).toThrow('Found 1 in row 3 ("Person 3"), column 2 ("q2"). The codes are the whole numbers from 2 to 3.');
  });
});
