// Scoring from a bank, each task in a fresh process.
import { loadBank, scoreAnswers } from "@thetakit/items";
import { scoreByBank } from "@thetakit/traits";

function cpuSecondsOf(work) {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6, result };
}

/** One call for each person, from answers as an app gets them: parsed from JSON. */
export function scoreOneByOne(stored, { people, items, values }, estimator) {
  const answersOf = (person) => items.map((label, item) => [label, values[person * items.length + item]]);
  const answers = JSON.parse(JSON.stringify(people.map((_, person) => Object.fromEntries(answersOf(person)))));
  const { seconds, result } = cpuSecondsOf(() => {
    const bank = loadBank(stored);
    return answers.map((own) => scoreAnswers(bank, own, { estimator }).estimate);
  });
  return { seconds, estimates: result.slice(0, 1000) };
}

export function scoreTable(stored, responses) {
  const { seconds, result } = cpuSecondsOf(() => scoreByBank(loadBank(stored), responses));
  return { seconds, estimates: result.slice(0, 1000).map(({ estimate }) => estimate) };
}
