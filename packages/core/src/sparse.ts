// Responses as compressed rows, so that a table costs what its observed cells cost.
import { ThetakitError } from "./errors.js";
import type { Responses } from "./response-types.js";
import { selectRows } from "./table.js";

/** The observed cells, person by person, and within a person by rising item. */
export interface SparseResponses extends Omit<Responses, "values"> {
  /** A person's cells run from `starts[person]` up to `starts[person + 1]`. */
  starts: Int32Array;
  /** The item of each cell, from 0. */
  columns: Int32Array;
  /** The value of each cell; never NaN. */
  answers: Float64Array;
}

/** 3.2 GB as a dense table. */
const MOST_DENSE_CELLS = 400_000_000;

export function isSparse(input: unknown): input is SparseResponses {
  return typeof input === "object" && input !== null && "starts" in input && "answers" in input;
}

/** The observed cells as they stand. Unlike `toSparse`, it checks and decodes nothing, and sparse input is not copied. */
export function compress(responses: Responses | SparseResponses): SparseResponses {
  if (!("values" in responses)) return responses;
  const { values, ...frame } = responses;
  const width = frame.items.length;
  let total = 0;
  for (let cell = 0; cell < values.length; cell++) if (!Number.isNaN(values[cell])) total++;
  const starts = new Int32Array(frame.people.length + 1);
  const [columns, answers] = [new Int32Array(total), new Float64Array(total)];
  for (let person = 0, kept = 0; person < frame.people.length; person++) {
    for (let item = 0; item < width; item++) {
      const value = values[person * width + item];
      if (Number.isNaN(value)) continue;
      columns[kept] = item;
      answers[kept++] = value;
    }
    starts[person + 1] = kept;
  }
  return { ...frame, starts, columns, answers };
}

export function expand({ starts, columns, answers, ...frame }: SparseResponses): Responses {
  const [people, width] = [frame.people.length, frame.items.length];
  if (people * width > MOST_DENSE_CELLS) {
    throw new ThetakitError(
      "limit-exceeded",
      `This needs a full table, and ${people} people by ${width} items exceed ${MOST_DENSE_CELLS} cells. Use fewer people or items.`,
    );
  }
  const values = new Float64Array(people * width).fill(NaN);
  for (let person = 0; person < people; person++) {
    for (let cell = starts[person]; cell < starts[person + 1]; cell++)
      values[person * width + columns[cell]] = answers[cell];
  }
  return { ...frame, values };
}

/** Refuses rows that are not laid out as `SparseResponses` says. */
export function checkRows({ people, items, starts, columns, answers }: SparseResponses): void {
  const refuse = (problem: string): never => {
    throw new ThetakitError("invalid-data", `The sparse responses ${problem}.`);
  };
  const isFramed = starts.length === people.length + 1 && starts[0] === 0 && starts[people.length] === answers.length;
  if (!isFramed || columns.length !== answers.length) {
    refuse(`need ${people.length + 1} "starts", from 0 to the number of "answers", and as many "columns" as "answers"`);
  }
  for (let person = 0; person < people.length; person++) {
    if (starts[person + 1] < starts[person]) refuse(`have falling "starts" at "${people[person]}". Sort by person`);
    for (let cell = starts[person], last = -1; cell < starts[person + 1]; last = columns[cell++]) {
      if (!(columns[cell] > last && columns[cell] < items.length)) {
        refuse(`have column ${columns[cell]} for "${people[person]}". Give rising items from 0 to ${items.length - 1}`);
      }
      if (!Number.isFinite(answers[cell])) {
        refuse(`have ${answers[cell]} for "${people[person]}" on "${items[columns[cell]]}". Leave a missing cell out`);
      }
    }
  }
}

/** New responses whose answers are changed by item. A cell that becomes NaN is left out. */
export function mapAnswers(source: SparseResponses, change: (answer: number, item: number) => number): SparseResponses {
  const starts = new Int32Array(source.starts.length);
  const [columns, answers] = [new Int32Array(source.columns.length), new Float64Array(source.answers.length)];
  let kept = 0;
  for (let person = 0; person < source.people.length; person++) {
    for (let cell = source.starts[person]; cell < source.starts[person + 1]; cell++) {
      const answer = change(source.answers[cell], source.columns[cell]);
      if (Number.isNaN(answer)) continue;
      columns[kept] = source.columns[cell];
      answers[kept++] = answer;
    }
    starts[person + 1] = kept;
  }
  return { ...source, starts, columns: columns.slice(0, kept), answers: answers.slice(0, kept) };
}

/** These people, in this order, with their details. */
export function selectPeople(data: SparseResponses, people: readonly number[]): SparseResponses {
  const starts = new Int32Array(people.length + 1);
  people.forEach((person, place) => {
    starts[place + 1] = starts[place] + data.starts[person + 1] - data.starts[person];
  });
  const [columns, answers] = [new Int32Array(starts[people.length]), new Float64Array(starts[people.length])];
  people.forEach((person, place) => {
    columns.set(data.columns.subarray(data.starts[person], data.starts[person + 1]), starts[place]);
    answers.set(data.answers.subarray(data.starts[person], data.starts[person + 1]), starts[place]);
  });
  return {
    ...data,
    people: people.map((person) => data.people[person]),
    starts,
    columns,
    answers,
    ...(data.personDetails && { personDetails: selectRows(data.personDetails, people) }),
  };
}

/** The rows with the column `sources[item]` as each item, still in rising order. Other columns are left out. */
export function moveColumns(
  source: SparseResponses,
  sources: readonly (number | undefined)[],
): Pick<SparseResponses, "starts" | "columns" | "answers"> {
  const targets = new Int32Array(source.items.length).fill(-1);
  sources.forEach((column, item) => {
    if (column !== undefined) targets[column] = item;
  });
  const { starts, columns, answers } = mapAnswers(source, (answer, column) => (targets[column] < 0 ? NaN : answer));
  const byItem = new Float64Array(sources.length);
  for (let person = 0; person < source.people.length; person++) {
    const [first, end] = [starts[person], starts[person + 1]];
    for (let cell = first; cell < end; cell++) {
      columns[cell] = targets[columns[cell]];
      byItem[columns[cell]] = answers[cell];
    }
    columns.subarray(first, end).sort();
    for (let cell = first; cell < end; cell++) answers[cell] = byItem[columns[cell]];
  }
  return { starts, columns, answers };
}

/** The place that an observed cell would have in the dense table. */
export function densePlace({ starts, columns, items }: SparseResponses, cell: number): number {
  return starts.findLastIndex((start) => start <= cell) * items.length + columns[cell];
}
