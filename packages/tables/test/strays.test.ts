import { readResponses } from "@thetakit/tables";
import { expect, test } from "vitest";

const WORDS = ["Never", "Sometimes", "Often"];
const level = (row, item) => (row * (item + 1) + (row >> 1)) % 3;

/** Twelve people, with `extra` beside four items. */
function survey(name, extra, answer = level) {
  const rows = Array.from({ length: 12 }, (_, row) => {
    const answers = [0, 1, 2, 3].map((item) => answer(row, item));
    return [`P${row}`, ...answers, extra(row, answers)];
  });
  return [["name", "q1", "q2", "q3", "q4", name], ...rows].join("\n");
}

const ITEMS = ["q1", "q2", "q3", "q4"];
const age = (row) => 20 + 3 * row;

test("answers in words do not leave age as the only item", async () => {
  const text = survey("age", age, (row, item) => WORDS[level(row, item)]);
  expect(await readResponses(text)).toMatchObject({ items: ITEMS, reading: { answers: WORDS } });
  expect((await readResponses(text, { columns: ["age"] })).items).toEqual(["age"]);
  await expect(readResponses(text.replaceAll("Often", "Daily"))).rejects.toThrow(
    /4 columns hold the words .*"Never".*"answers"/,
  );
});

test("a column far beyond the others' scale is a detail, with a warning", async () => {
  const text = survey("age", age);
  expect(await readResponses(text)).toMatchObject({
    items: ITEMS,
    warnings: [{ message: expect.stringMatching(/"age" runs from 20 to 53/) }],
  });
  expect(await readResponses(text, { detailColumns: ["age"] })).toMatchObject({ items: ITEMS, warnings: [] });
  expect((await readResponses(text, { columns: ["q1:age"] })).items).toHaveLength(5);
});

test.each([
  ["a code for absence", (row) => (row < 9 ? 99 : 1), level],
  ["continuous answers", age, (row, item) => level(row, item) + 0.5],
])("%s is no stray", async (_, extra, answer) => {
  expect((await readResponses(survey("q5", extra, answer))).items).toHaveLength(5);
});

test("a sum of the items is a detail", async () => {
  const read = await readResponses(survey("score", (_, answers) => answers.reduce((sum, value) => sum + value)));
  expect(read.items).toEqual(ITEMS);
  expect(read.personDetails.columns.map(({ name }) => name)).toEqual(["score"]);
  expect(read.notes.join()).toMatch(/"score" is the sum/);
});

test("a total is still one after an answer was blanked", async () => {
  const text = survey(
    "score",
    (row) => [0, 1, 2, 3].reduce((sum, item) => sum + 1 + level(row, item), 0),
    (row, item) => (row + item === 0 ? "" : 1 + level(row, item)),
  );
  expect((await readResponses(text)).items).toEqual(ITEMS);
});
