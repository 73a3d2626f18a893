import { createDraws, estimateOf, labelledShape, scalarShape, summarize } from "@thetakit/posterior";
import { expect, test } from "vitest";

const people = ["KENNEDY (D MA)", "KERRY (D MA)", "KYL (R AZ)"];
const draws = createDraws(
  {
    ability: labelledShape(people, "person"),
    position: { labels: [people[0], people[0], people[2]], indices: [1990, 1991, 1991], unit: "person" },
    spread: scalarShape(),
  },
  2,
  10,
);
for (const { values } of Object.values(draws.parameters)) values.set(values.map((_, place) => place));
const fit = {
  data: {},
  draws,
  estimates: {
    difficulty: {
      ...labelledShape(["q1", "q10"], "item"),
      estimate: Float64Array.of(1, 2),
      standardError: Float64Array.of(0.5, 1),
    },
  },
  dropped: [{ unit: "person", reason: "too few votes", labels: ["BUSH (R USA)"] }],
};

test("it is that label's row of the summary, under the same options", () => {
  expect(estimateOf(fit, "ability", people[1]).estimate).toBe(29.5);
  const options = { level: 0.5, estimate: "median" };
  expect(estimateOf(draws, "ability", "kyl", options)).toEqual(summarize(fit, "ability", options)[2]);
  expect(estimateOf(fit, "difficulty", "q1")).toEqual(summarize(fit, "difficulty")[0]);
});

test("an index is needed only where a label has several values", () => {
  expect(estimateOf(fit, "position", "Kennedy", { index: 1991 })).toMatchObject({ index: 1991, estimate: 29.5 });
  expect(estimateOf(fit, "position", "Kyl")).toMatchObject({ index: 1991, estimate: 49.5 });
});

test.each([
  [["ability", "Kenedy"], "unknown-label", /"Kenedy" matches no label.*"KENNEDY \(D MA\)"/],
  [["ability", "KE"], "unknown-label", /could be "KENNEDY.*"KERRY/],
  [["ability", "Bush"], "unknown-label", /was dropped before the fit/],
  [["ability", 1], "invalid-option", /in place of a label/],
  [["ability"], "invalid-option", /in place of a label/],
  [["abilty", "Kyl"], "invalid-option", /no parameter "abilty". Choose from "ability"/],
  [["spread", "Kyl"], "invalid-option", /no labels. Use summarize/],
  [["position", "Kennedy"], "invalid-option", /2 values .* one of 1990, 1991/],
  [["position", "Kyl", { index: 1990 }], "invalid-option", /no index 1990 .* one of 1991/],
  [["ability", "Kyl", { index: 1 }], "invalid-option", /Leave out "index"/],
])("%j is refused", (given, code, message) => {
  expect(() => estimateOf(fit, ...given)).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(message) }),
  );
});
