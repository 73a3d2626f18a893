import { type RaschData, scoreAt } from "../../data.js";

/** People whose abilities have one posterior, whatever the item parameters are. Lists are cut at their `starts`. */
export interface Groups {
  count: number;
  sizes: Int32Array;
  groupOfPerson: Int32Array;
  /** The items on which a group's first member scored above 0, and those scores. */
  scoreStarts: Int32Array;
  scoreItems: Int32Array;
  scores: Uint8Array;
  /** The items that a group left out where `listsMissing` is 1, and else those that it answered: the shorter list. */
  listStarts: Int32Array;
  listItems: Int32Array;
  listsMissing: Uint8Array;
  /** The most items that anyone answered. */
  mostAnswered: number;
}

/** With equal slopes a person matters only through the items answered and the total score. */
function keyOf(data: RaschData, person: number, hasSlopes: boolean, letters: number[]): string {
  let total = 0;
  for (let item = 0; item < letters.length; item++) {
    const score = scoreAt(data, person, item);
    letters[item] = Number.isNaN(score) ? 0 : 1 + (hasSlopes ? score : 0);
    total += score || 0;
  }
  return `${total}:${letters.join()}`;
}

export function groupPeople(data: RaschData, hasSlopes: boolean): Groups {
  const items = [...data.responses.items.keys()];
  const known = new Map<string, number>();
  const letters = items.map(() => 0);
  const [sizes, scoreItems, scores, listItems, listsMissing]: number[][] = [[], [], [], [], []];
  const [scoreStarts, listStarts] = [[0], [0]];
  let mostAnswered = 0;
  const addGroup = (person: number): number => {
    const answered = items.filter((item) => !Number.isNaN(scoreAt(data, person, item)));
    const isMostlyAnswered = 2 * answered.length > items.length;
    const listed = isMostlyAnswered ? items.filter((item) => Number.isNaN(scoreAt(data, person, item))) : answered;
    for (const item of listed) listItems.push(item);
    for (const item of answered) {
      if (scoreAt(data, person, item) === 0) continue;
      scoreItems.push(item);
      scores.push(scoreAt(data, person, item));
    }
    listsMissing.push(Number(isMostlyAnswered));
    listStarts.push(listItems.length);
    scoreStarts.push(scores.length);
    mostAnswered = Math.max(mostAnswered, answered.length);
    return sizes.push(0) - 1;
  };
  const groupOfPerson = Int32Array.from(data.responses.people, (_, person) => {
    const key = keyOf(data, person, hasSlopes, letters);
    const group = known.get(key) ?? addGroup(person);
    known.set(key, group);
    sizes[group]++;
    return group;
  });
  return {
    count: sizes.length,
    sizes: Int32Array.from(sizes),
    groupOfPerson,
    scoreStarts: Int32Array.from(scoreStarts),
    scoreItems: Int32Array.from(scoreItems),
    scores: Uint8Array.from(scores),
    listStarts: Int32Array.from(listStarts),
    listItems: Int32Array.from(listItems),
    listsMissing: Uint8Array.from(listsMissing),
    mostAnswered,
  };
}
