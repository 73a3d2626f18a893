// The tables that judge a scale, for any model with item curves.
import {
  compressResponses,
  type GivenOptions,
  option,
  type OptionSchema,
  type ParsedOptions,
  parseOptions,
  quoteList,
  toRows,
} from "@thetakit/core";
import type { Journal, Output } from "@thetakit/mcmc";
import { checkFit, type Fit } from "@thetakit/posterior";
import type { FittedCurves } from "../fitted-curves.js";
import { flagTable } from "../outputs/flag-table.js";
import { UNSPOKEN } from "../population/read.js";
import { classicalItems, type ClassicalRow } from "./classical.js";
import { q3Pairs, type Q3Row, residualsOfDraws, residualsOfScale, srmsr, type SrmsrRow } from "./dependence.js";
import { isUnordered } from "./directions.js";
import { type ComponentRow, parallelAnalysis } from "./parallel-analysis.js";
import { personFit, type PersonFitRow } from "./person-fit.js";
import { precisionAlong, type PrecisionRow, reliabilities, type ReliabilityRow } from "./reliability.js";
import { type SX2Row, testItems } from "./s-x2.js";
import { type Answers, hasScales, refuse, type Scale, scalesOf } from "./scales.js";
import { type SumScoreRow, sumScores } from "./sum-scores.js";

const precisionOptions = {
  at: /* @__PURE__ */ option.numbers("The positions. Default: 25, from 3 SDs below the mean to as far above."),
};
const sX2Options = {
  leastExpected: /* @__PURE__ */ option.number("Cells are pooled until each expects more people than this.", {
    min: 0,
    default: 1,
  }),
};
const parallelOptions = {
  simulations: /* @__PURE__ */ option.integer("Data sets of each kind. Default: 99, or 19 for large data.", {
    min: 19,
  }),
  seed: /* @__PURE__ */ option.integer("The seed of the simulations.", { default: 1 }),
};

/** The row of each table. */
export interface QualityRows {
  reliability: ReliabilityRow;
  precision: PrecisionRow;
  classical: ClassicalRow;
  "s-x2": SX2Row;
  q3: Q3Row;
  srmsr: SrmsrRow;
  "parallel-analysis": ComponentRow;
  "person-fit": PersonFitRow;
  "sum-scores": SumScoreRow;
}
export type QualityOptions = GivenOptions<typeof precisionOptions & typeof sX2Options & typeof parallelOptions>;

interface Definition<Schema extends OptionSchema> {
  description: string;
  options?: Schema;
  /** What to call a statistic that correlates the items' codes. */
  correlation?: string;
  /** Whether it has p-values, which take people as independent. */
  isTest?: boolean;
  ofScale(scale: Scale, journal: Journal, options: ParsedOptions<Schema>): object[];
  /** For a fit whose people have several traits, or paths. */
  ofAnswers?(curves: FittedCurves, answers: Answers, journal: Journal, options: ParsedOptions<Schema>): object[];
}

function answersOf({ responses, lowestCodes }: FittedCurves): Answers {
  const { people, items, starts, columns, answers } = compressResponses(responses);
  const fromZero = answers.map((answer, cell) => answer - lowestCodes[columns[cell]]);
  return { labels: items, starts, columns, answers: fromZero, weights: new Float64Array(people.length).fill(1) };
}

function rowsOf<Schema extends OptionSchema>(
  definition: Definition<Schema>,
  curves: FittedCurves,
  journal: Journal,
  options: ParsedOptions<Schema>,
): object[] {
  if (definition.ofAnswers && !hasScales(curves))
    return definition.ofAnswers(curves, answersOf(curves), journal, options);
  const scales = scalesOf(curves);
  if (definition.isTest && scales[0].isClustered)
    journal.warn("clustered", "These flags take people as independent, so with clusters they come too easily.");
  return scales.flatMap((scale) => {
    const unordered = scale.labels.filter((_, item) => isUnordered(scale.items[item]));
    if (definition.correlation && unordered.length > 0) {
      refuse(
        `${definition.correlation} correlates answers, but the categories of ${quoteList(unordered)} have no order. Use the table "s-x2".`,
      );
    }
    const rows = definition.ofScale(scale, journal, options);
    return scale.name === null ? rows : rows.map((row) => ({ ...row, scale: scale.name }));
  });
}

export function qualityOutputs<Result>(
  curvesOf: (fit: Result) => FittedCurves,
): Record<keyof QualityRows, Output<Result>> {
  const output = <Schema extends OptionSchema>(definition: Definition<Schema>): Output<Result> => ({
    description: definition.description,
    ...(definition.options && { options: definition.options }),
    table(fit, { options, journal }) {
      const settings = parseOptions(definition.options ?? ({} as Schema), options);
      return flagTable(rowsOf(definition, curvesOf(fit), journal, settings));
    },
  });
  return {
    reliability: output({ description: "Empirical and marginal reliability, and alpha.", ofScale: reliabilities }),
    precision: output({
      description: "Information and the standard error along the scale.",
      options: precisionOptions,
      ofScale: precisionAlong,
    }),
    classical: output({
      description: "Each item's mean, SD and correlation with the rest, and alpha without it.",
      ofScale: classicalItems,
    }),
    "s-x2": output({
      description: "A test of each item's curve, among people with equal sums.",
      options: sX2Options,
      isTest: true,
      ofScale: testItems,
    }),
    q3: output({
      description: "The correlation of each pair of items' residuals, which shows local dependence.",
      correlation: "Q3",
      isTest: true,
      ofScale: (scale, journal) => q3Pairs(scale, residualsOfScale(scale, journal), journal),
      ofAnswers: (curves, answers, journal) => q3Pairs(answers, residualsOfDraws(curves, answers), journal),
    }),
    srmsr: output({
      description: "How far the items' correlations lie from the model's.",
      correlation: "The SRMSR",
      ofScale: srmsr,
    }),
    "parallel-analysis": output({
      description: "The eigenvalues of the items' correlations, beside those of chance and of the model.",
      options: parallelOptions,
      correlation: "Parallel analysis",
      isTest: true,
      ofScale: (scale, _journal, options) => parallelAnalysis(scale, scale, options),
      ofAnswers(_curves, answers, journal, options) {
        journal.note("Only a model of one fixed trait is simulated, so nothing is flagged. Compare with the shuffled.");
        return parallelAnalysis(answers, undefined, options);
      },
    }),
    "person-fit": output({ description: "How unlikely each person's answers are: lz and lz*.", ofScale: personFit }),
    "sum-scores": output({ description: "The place on the scale of each sum of answers.", ofScale: sumScores }),
  };
}

/**
 * The rows of one of the tables that judge a scale, for a fit of any model with item curves. A fit with several scales
 * has rows for each. `journal` hears of what was left out, and of doubts.
 */
export function judgeScale<Name extends keyof QualityRows>(
  model: { name: string; package?: string; outputs?: Record<string, Output<never>> },
  fit: Fit,
  table: Name,
  options: QualityOptions = {},
  journal: Journal = UNSPOKEN,
): (QualityRows[Name] & { scale?: string })[] {
  checkFit(fit, [model.name], model.package);
  const { outputs = {} } = model;
  if (!Object.hasOwn(outputs, table))
    refuse(`The model "${model.name}" has no table "${table}". It has ${quoteList(Object.keys(outputs), 40)}.`);
  return toRows(outputs[table].table(fit as never, { options, journal })) as unknown as QualityRows[Name][];
}
