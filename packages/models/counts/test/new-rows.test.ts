import { fitGlm, predictRegression } from "@thetakit/counts";
import { expectClose } from "@thetakit/test-kit";
import { test } from "vitest";
import { bioChemists, column } from "./support.js";

test("new rows reuse the fitted levels and bases", async () => {
  const formula = "art ~ poly(phd, 3) + scale(ment) + ordered(kid5) + relevel(fem, 'Women') * as.numeric(mar)";
  const fit = await fitGlm(bioChemists, { formula });
  const first = Object.fromEntries(bioChemists.columns.slice(1).map(({ name, values }) => [name, values[0]]));
  const predicted = column(predictRegression(fit, { newData: [first, { ...first, kid5: null }] }), "response");
  expectClose(predicted, [column(predictRegression(fit), "response")[0], NaN], 1e-12);
});
