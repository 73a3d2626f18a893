// People who have the same answers and the same details have the same posterior, and are counted once.
import type { CodedAnswers } from "../data.js";
import { countTraits } from "../population/data.js";

export interface Units {
  /** One person of each unit. */
  people: Int32Array;
  ofPerson: Int32Array;
  /** The sum of each unit's sampling weights, or its number of people. */
  frequencies: Float64Array;
  /** For each unit, the pattern of its answers on each scale. */
  lists: Int32Array;
}

/** The data with a row for each person's answers on each scale. */
export function rowsByScale(data: CodedAnswers): CodedAnswers {
  const { observed, population } = data;
  const traits = countTraits(population);
  if (!population?.scales || traits === 1) return data;
  const { ofItem } = population.scales;
  const starts = new Int32Array(observed.people.length * traits + 1);
  const [columns, answers] = [observed.columns.slice(), observed.answers.slice()];
  for (let person = 0, kept = 0; person < observed.people.length; person++) {
    for (let trait = 0; trait < traits; trait++) {
      for (let cell = observed.starts[person]; cell < observed.starts[person + 1]; cell++) {
        if (ofItem[observed.columns[cell]] !== trait) continue;
        columns[kept] = observed.columns[cell];
        answers[kept++] = observed.answers[cell];
      }
      starts[person * traits + trait + 1] = kept;
    }
  }
  const people = observed.people.flatMap((label) => new Array<string>(traits).fill(label));
  return { ...data, observed: { ...observed, people, starts, columns, answers } };
}

/** `patterns` has one for each person and scale. With `keepsApart`, each person is a unit. */
export function findUnits({ observed, population }: CodedAnswers, patterns: Int32Array, keepsApart: boolean): Units {
  const count = observed.people.length;
  const traits = patterns.length / count;
  const { covariates, groups, weights } = population ?? {};
  const terms = covariates?.names.length ?? 0;
  const [people, ofPerson, frequencies] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  const columns: [ArrayLike<number>, number][] = [
    [patterns, traits],
    [groups?.ofPerson ?? [], groups ? 1 : 0],
    [covariates?.values ?? [], terms],
  ];
  const isSame = (one: number, other: number): boolean =>
    columns.every(([values, width]) => {
      for (let at = 0; at < width; at++) if (values[one * width + at] !== values[other * width + at]) return false;
      return true;
    });
  // Two units that share a key are only counted apart, which costs time and nothing else.
  const known = new Map<number, number>();
  let units = 0;
  for (let person = 0; person < count; person++) {
    let key = 0;
    for (const [values, width] of columns)
      for (let at = 0; at < width; at++) key = Math.E * key + values[person * width + at];
    let unit = keepsApart ? undefined : known.get(key);
    if (unit === undefined || !isSame(people[unit], person)) {
      people[(unit = units++)] = person;
      known.set(key, unit);
    }
    frequencies[(ofPerson[person] = unit)] += weights?.values[person] ?? 1;
  }
  return {
    people: people.slice(0, units),
    ofPerson,
    frequencies: frequencies.slice(0, units),
    lists: new Int32Array(units * traits).map(
      (_, at) => patterns[people[Math.floor(at / traits)] * traits + (at % traits)],
    ),
  };
}
