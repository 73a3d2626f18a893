import { type Responses, selectResponses, selectRows, type SparseResponses } from "@thetakit/core";
import { because, record } from "./remove.js";
import { select, type Selector } from "./selector.js";

function selectSparse(data: SparseResponses, people: readonly number[]): SparseResponses {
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

/** Votes or any other responses, dense or sparse, without the people that a selector picks. `dropped` lists them. */
export function dropPeople<Data extends Responses | SparseResponses>(data: Data, selector: Selector): Data {
  const picked = select(selector, data.people, data.personDetails, "dropPeople");
  const reasons = because("picked by dropPeople", picked.indices);
  const dropped = [...(data.dropped ?? []), ...record("person", data.people, reasons)];
  const warnings = [...(data.warnings ?? []), ...picked.warnings];
  const people = [...data.people.keys()].filter((person) => !reasons.has(person));
  const source: Responses | SparseResponses = data;
  return {
    ...("values" in source ? selectResponses(source, { people }) : selectSparse(source, people)),
    ...(dropped.length > 0 && { dropped }),
    ...(warnings.length > 0 && { warnings }),
  } as Data;
}
