import { quoteOptions } from "@thetakit/core";
import { expect, test } from "vitest";
import { inFlagTerms } from "../src/wording.js";

test("advised options become flags that a shell passes on unchanged", () => {
  const advice = quoteOptions({ personColumn: `Pupil's "id"`, omit: ["a,b", "c"], missing: [-1], rowLabels: false });
  expect(inFlagTerms(`Use ${advice}.`)).toBe(
    String.raw`Use --person-column 'Pupil'\''s "id"' --omit 'a\,b,c' --missing -1 --no-row-labels.`,
  );
});
