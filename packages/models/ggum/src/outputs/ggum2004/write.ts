// The input files of GGUM2004, a Windows program by Roberts and others.
import {
  checkCodes,
  describeValue,
  type GivenOptions,
  option,
  parseOptions,
  type Responses,
  type ResponsesInput,
  ThetakitError,
  toResponses,
} from "@thetakit/core";
import { categoriesOption, MOST_CATEGORIES as MOST_FITTED, refuseOption } from "../../options.js";
import { checkSharedScale, declaredCategories, highestCategories } from "../../prepare.js";

const MOST_PEOPLE = 2000;
const MOST_ITEMS = 100;
const MOST_CATEGORIES = 10;

const fileOptions = {
  model: option.choice("The model to estimate.", ["ggum", "gum"], { default: "ggum" }),
  categories: categoriesOption,
  cutoff: option.numberOrNumbers("The lowest answer that counts as agreeing: one, or one per item.", {
    min: 0,
    max: 9,
    default: 2,
  }),
  dataPath: option.text("Where the program will find the data file.", { default: "data.txt" }),
};
export type Ggum2004Options = GivenOptions<typeof fileOptions>;

const asText = (lines: readonly (string | number)[]): string => `${lines.join("\n")}\n`;

function dataLines({ people, items, values }: Responses): string[] {
  return people.map((_, person) => {
    const row = values.subarray(person * items.length, (person + 1) * items.length);
    return `${String(person + 1).padStart(4, "0")} ${Array.from(row, (value) => (Number.isNaN(value) ? "-9" : ` ${value}`)).join("")}`;
  });
}

function constantOrEach(values: readonly number[], question: string, name: string): (string | number)[] {
  return values.every((value) => value === values[0])
    ? [`Y ${question}`, `${values[0]} ${name}`]
    : [`N ${question}`, ...values];
}

/** The text of GGUM2004's data file and of a command file for it. Answers must be coded from 0. */
export function formatGgum2004(data: ResponsesInput, options?: Ggum2004Options): { data: string; commands: string } {
  const { model, categories: declared, cutoff, dataPath } = parseOptions(fileOptions, options);
  const responses = toResponses(data);
  const [people, items] = [responses.people.length, responses.items.length];
  const counts = declared === undefined ? undefined : declaredCategories(declared, items);
  checkCodes(responses, { lowestCode: 0, categories: counts ?? MOST_FITTED }, "Recode the answers to start at 0.");
  const categories = Array.from(counts ?? highestCategories(responses, 0), (count) => Math.max(2, count));
  if (people > MOST_PEOPLE || items > MOST_ITEMS || categories.some((count) => count > MOST_CATEGORIES)) {
    throw new ThetakitError(
      "limit-exceeded",
      `The data have ${people} people, ${items} items and up to ${Math.max(...categories)} categories. Cut them to the ${MOST_PEOPLE}, ${MOST_ITEMS} and ${MOST_CATEGORIES} that GGUM2004 takes.`,
    );
  }
  checkSharedScale({ responses, categories: Int32Array.from(categories), lowestCode: 0, shared: model === "gum" });
  const cutoffs = [cutoff].flat();
  if ((cutoffs.length !== 1 && cutoffs.length !== items) || !cutoffs.every(Number.isInteger)) {
    refuseOption(
      "cutoff",
      `is ${describeValue(cutoff)}. Give one whole number, or one for each of the ${items} items.`,
    );
  }
  if (/[\r\n]/.test(dataPath)) refuseOption("dataPath", "has a line break. Give a path on one line.");
  const code = model === "gum" ? 3 : 8;
  const commands = [
    `${code} ESTIMATE PARAMETERS OF MODEL ${code}`,
    "N CONSTRAINTS ARE NOT USED",
    "N DO NOT CHANGE THE SIGN OF INITIAL PARAMETER ESTIMATES",
    "30 NUMBER OF QUADRATURE POINTS",
    dataPath,
    `(i4,1x,${items}i2)`,
    `${items} NUMBER OF ITEMS`,
    ...constantOrEach(categories, "IS NUMBER OF CATEGORIES CONSTANT?", "NUMBER OF RESPONSE CATEGORIES"),
    "N DO YOU WANT TO RECODE THE DATA?",
    ...constantOrEach(cutoffs, "IS RESPONSE CUTOFF CONSTANT?", "RESPONSE CUTOFF"),
    "N DISCARD ANY ITEMS",
    "N DISCARD ANY PEOPLE",
    "N SIGNS OF INITIAL LOCATION ESTIMATES NOT MANUALLY ASSIGNED",
    "100 NUMBER OF OUTER CYCLES",
    "50 NUMBER OF INNER CYCLES",
    "50 NUMBER OF FISHER SCORING ITERATIONS FOR THRESHOLDS",
    "50 NUMBER OF FISHER SCORING ITERATIONS FOR DELTAS & ALPHAS",
    "0.001 CRITERION",
    "N WANT TO PLOT",
    "N WANT FIT STATISTICS",
  ];
  return { data: asText(dataLines(responses)), commands: asText(commands) };
}
