// How often each flag fires on data from the fitted model. Every limit is the rule's stated rate and two standard
// errors of a share of so many data sets, or for people a quarter more than the rate.
import { createResponses } from "@thetakit/core";
import { logistic, Random } from "@thetakit/distributions";
import { fitIrt, irtItemFit, judgeIrt } from "@thetakit/irt";
import { figureRow } from "../rows.js";

const SETS = Number(process.env.BENCH_QUALITY_SETS ?? 200);
const FIVE_PERCENT = Number((5 + 200 * Math.sqrt((0.05 * 0.95) / SETS)).toFixed(1));

/** Graded items, which with two categories are the 2PL's. With `booklets`, a person lacks a third of the items. */
function simulate({ people, items, categories, hasSlopes = true, booklets = false, isWeighted = false }, random) {
  const parameters = Array.from({ length: items }, (_, item) => ({
    slope: hasSlopes ? 0.9 + random.uniform() : 1.2,
    centre: (2.4 * ((7 * item) % items)) / (items - 1) - 1.2,
  }));
  const rows = Array.from({ length: people }, (_, person) => {
    const ability = random.normal();
    return parameters.map(({ slope, centre }, item) => {
      const share = random.uniform();
      let answer = 0;
      while (
        answer < categories - 1 &&
        share < logistic(slope * (ability - centre - 0.8 * (answer + 1 - categories / 2)))
      )
        answer++;
      return booklets && item % 3 === person % 3 ? null : answer;
    });
  });
  const weight = { name: "weight", values: rows.map(() => Math.exp(0.5 * random.normal())) };
  return { ...createResponses(rows), ...(isWeighted && { personDetails: { columns: [weight] } }) };
}

const anyFlag = (rows) => Number(rows.some(({ flagged }) => flagged));
const shareOf = (rows, test) => rows.filter(test).length / rows.length;

const MEASURES = [
  ["s-x2", "items with an S-X2 p-value under 0.05", FIVE_PERCENT, (rows) => shareOf(rows, (row) => row.pValue < 0.05)],
  ["s-x2", "data sets with an S-X2 flag", FIVE_PERCENT, anyFlag],
  ["item-fit", "data sets with an infit or outfit flag", FIVE_PERCENT, anyFlag],
  ["q3", "data sets with a Q3 flag", FIVE_PERCENT, anyFlag],
  ["srmsr", "data sets with an SRMSR flag", FIVE_PERCENT, anyFlag],
  ["parallel-analysis", "data sets with a flagged component", FIVE_PERCENT, anyFlag],
  ["person-fit", "people flagged", 1.25, (rows) => shareOf(rows, (row) => row.flagged)],
];

function tableOf(fit, table, seed) {
  if (table !== "item-fit") return judgeIrt(fit, table, table === "parallel-analysis" ? { simulations: 19, seed } : {});
  return irtItemFit(fit);
}

const study = (label, design, options) => async () => {
  const totals = MEASURES.map(() => 0);
  for (let seed = 1; seed <= SETS; seed++) {
    const fit = await fitIrt(simulate(design, new Random(1000 + seed)), { ...options, method: "mml" });
    const tables = {};
    MEASURES.forEach(
      ([table, , , rate], place) => (totals[place] += rate((tables[table] ??= tableOf(fit, table, seed)))),
    );
  }
  return MEASURES.map(([, counted, limit], place) =>
    figureRow({
      benchmark: `false flags, ${label}`,
      measure: `% of ${counted}`,
      ours: (100 * totals[place]) / SETS,
      limit,
      note: place === 0 ? `${SETS} data sets of ${design.people} people by ${design.items} items.` : undefined,
    }),
  );
};

export default {
  binary: study("2PL", { people: 500, items: 20, categories: 2 }, { families: "2pl" }),
  graded: study("graded", { people: 500, items: 10, categories: 5 }, { families: "grm" }),
  booklets: study(
    "Rasch in three booklets",
    { people: 600, items: 18, categories: 2, hasSlopes: false, booklets: true },
    { families: "pcm" },
  ),
  weighted: study(
    "graded with sampling weights",
    { people: 500, items: 10, categories: 3, isWeighted: true },
    { families: "grm", weights: "weight" },
  ),
};
