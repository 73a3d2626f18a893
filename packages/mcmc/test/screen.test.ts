import { toResponses } from "@thetakit/core";
import { Random } from "@thetakit/distributions";
import { createDraws, labelledShape } from "@thetakit/posterior";
import { expect, test } from "vitest";
import { defineModel, fitModel, replaceDraws } from "../src/index.js";

const rows = [
  [1, 0, 1],
  [0, 0, 1],
  [1, 1, 0],
];

/** A plug-in that reports the given estimates as converged. */
function fitReporting(estimates: number[], error: number, input = rows): ReturnType<typeof fitModel> {
  const model = defineModel({
    name: "given",
    description: "Reports what it is told to",
    options: {},
    prepare: (given) => ({ responses: toResponses(given) }),
    methods: {
      map: {
        description: "No search",
        fit: ({ responses }) => ({
          converged: true,
          estimates: {
            slope: {
              ...labelledShape(responses.items, "item"),
              estimate: Float64Array.from(estimates),
              standardError: new Float64Array(3).fill(error),
            },
          },
        }),
      },
    },
  });
  return fitModel(model, input);
}

test.each([
  [[1, 2, Infinity], 1],
  [[1, 2, -900], NaN],
  [[300, 400, 500], 1e4],
])("a plug-in's estimates of %j have run away", async (estimates, error) => {
  const { converged, warnings } = await fitReporting(estimates, error);
  expect(converged).toBe(false);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/"slope\[Item 3\]" run to infinity/)]);
});

test("large units are no runaway", async () => {
  expect((await fitReporting([450, 500, 620], 30)).converged).toBe(true);
  const measured = rows.map((row) => row.map((value) => 0.5 + 1000 * value));
  expect((await fitReporting([1, 2, 900], 400, measured)).converged).toBe(true);
});

test("other draws do not make a fit of unlinked groups converge", async () => {
  const draws = createDraws({ slope: labelledShape(["a"], "item") }, 4, 500);
  const random = new Random(1);
  draws.parameters.slope.values.forEach((_, place, values) => (values[place] = random.normal()));
  const fit = await fitReporting([1, 2, 3], 1);
  const unlinked = { ...fit, converged: false, warnings: [{ code: "disconnected", message: "" }] };
  expect([fit, unlinked].map((own) => replaceDraws(own, draws, "Scaled.").converged)).toEqual([true, false]);
});
