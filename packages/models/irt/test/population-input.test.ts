import { selectResponses } from "@thetakit/core";
import { fitGrm, simulateIrt } from "@thetakit/irt";
import { expect, test } from "vitest";
import { warningOf, withDetails } from "./helpers.js";

const { responses } = simulateIrt({ families: "grm", categories: 3, people: 120, items: 6, seed: 1 });
const data = withDetails(responses, {
  sex: (person) => (person % 2 === 0 ? "m" : "f"),
  age: (person) => 18 + ((person * 7) % 50),
  months: (person) => 12 * (18 + ((person * 7) % 50)),
  wave: () => 1,
  site: (person) => (person < 2 ? "rare" : person % 3 === 0 ? "north" : "south"),
  room: (person) => (person < 12 ? "small" : "large"),
  income: (person) => (person % 10 === 0 ? null : person % 13),
  region: (person) => (person % 20 === 1 ? null : `R${person % 2 === 0 ? 1 : 2}`),
  signed: (person) => (person === 4 ? -1 : 2),
  worded: (person) => (person === 6 ? "refused" : "2"),
  heavy: (person) => (person === 8 ? 500 : 1),
});
const fit = (options, given = data) => fitGrm(given, { method: "mml", ...options });

test.each([
  [{ covariates: "~ wave + age" }, /"wave" is the same for everyone.*Remove it/],
  [{ covariates: "~ age + months" }, /"months" follows from "age".*Remove its term/],
  [{ covariates: "~ sex", group: "sex" }, /"sexm" follows from the groups of "sex"/],
  [{ covariates: "~ agee" }, /no column "agee". Choose from "sex", "age"/],
  [{ covariates: "score ~ age" }, /no left side. Use \{ covariates: "~ age" \}/],
  [{ covariates: "~ 0 + sex" }, /cannot remove it/],
  [{ covariates: "~ age | sex" }, /one list of terms/],
  [{ covariates: "~ log(age - 18)" }, /must be finite/],
  [{ group: "site" }, /"rare" has 2, .* at least 5 people. Join them/],
  [{ group: "age" }, /covariates: "~ age"/],
  [{ group: "wave" }, /Everyone has "1" in "wave"/],
  [{ weights: "signed" }, /"Person 5" has -1 in "signed"/],
  [{ weights: "worded" }, /"Person 7" has "refused" in "worded"/],
  [{ clusters: "wave" }, /need many clusters/],
  [{ differ: ["Item 1"] }, /Set "group"/],
  [{ group: "sex", differ: ["Item 1:Item 6"] }, /nothing puts the groups on one scale/],
  [{ scales: "A=Item 1:Item 3,B=Item 4:Item 5" }, /"Item 6" is in no scale. Add them to one/],
  [{ scales: "A=Item 1:Item 4,B=Item 4:Item 6" }, /"Item 4" is in both "A" and "B"/],
  [{ scales: "A=Item 1:Item 5,B=Item 6" }, /"B" has only "Item 6"/],
  [{ scales: "A=Item 1:Item 3,A=Item 4:Item 6" }, /"A" is named twice/],
  [{ scales: "A=Item 1:Item 3,B=Item 4:Item 9" }, /"Item 9" matches no label/],
])("%j is refused with its cure", async (options, message) => {
  await expect(fit(options)).rejects.toThrow(message);
});

test("people with blanks are left out, counted and listed, and the fit is that of the rest", async () => {
  const options = { covariates: "~ income", group: "region" };
  const found = await fit(options);
  expect(warningOf(found, "blank-details")).toMatch(
    /^18 of 120 people were left out: 6 blank in "region", 12 blank in "income"/,
  );
  expect(found.dropped.map(({ labels }) => labels.slice(0, 2))).toEqual([
    ["Person 2", "Person 22"],
    ["Person 1", "Person 11"],
  ]);
  const people = [...data.people.keys()].filter((person) => person % 10 !== 0 && person % 20 !== 1);
  expect((await fit(options, selectResponses(data, { people }))).estimates).toEqual(found.estimates);
});

test.each([
  [{ group: "room" }, "small-group", /"small" has 12 people/],
  [{ clusters: "site" }, "few-clusters", /only 3 clusters/],
  [{ weights: "heavy" }, "uneven-weights", /"Person 9"/],
  [{ effectSd: 1 }, "unused-option", /"effectSd" has no effect without "covariates"/],
])("%j draws a warning", async (options, code, message) => {
  expect(warningOf(await fit(options), code)).toMatch(message);
});

test("the reference is the first group in sorted order, or the one named", async () => {
  const [sorted, named] = [await fit({ group: "sex" }), await fit({ group: "sex", reference: ["sex=m"] })];
  expect([sorted, named].map(({ estimates }) => estimates.groupMean.labels)).toEqual([
    ["f", "m"],
    ["m", "f"],
  ]);
  expect(named.details.logLikelihood).toBeCloseTo(sorted.details.logLikelihood, 5);
  expect(named.estimates.groupSd.estimate[1] * sorted.estimates.groupSd.estimate[1]).toBeCloseTo(1, 3);
});

test("scales may be lists, a record or a column of the items' details", async () => {
  const itemDetails = { columns: [{ name: "part", values: ["A", "B", "A", "B", "A", "B"] }] };
  const forms = [
    "A=Item 1,Item 3,Item 5; B=Item 2,Item 4,Item 6",
    { A: "Item 1,Item 3,Item 5", B: ["Item 2", "Item 4", "Item 6"] },
    "part",
  ];
  for (const scales of forms) {
    const { data: kept } = await fit({ scales, maxIterations: 1, standardErrors: false }, { ...data, itemDetails });
    expect(kept.population.scales).toEqual({ labels: ["A", "B"], ofItem: Int32Array.of(0, 1, 0, 1, 0, 1) });
  }
});

test("a reversed item is sought within its scale, however the scales are related", async () => {
  const scales = "A=Item 1:Item 4,B=Item 5:Item 8";
  const opposed = simulateIrt({
    families: "grm",
    scales,
    people: 500,
    items: 8,
    parameters: { correlation: [-0.7] },
    seed: 1,
  }).responses;
  expect((await fit({ scales }, opposed)).warnings).toEqual([]);
  expect(warningOf(await fit({ scales, reverse: ["Item 6"] }, opposed), "reversed-item")).toMatch(
    /^The answers to "Item 6" run against/,
  );
});
