import { type Responses, selectPeople, selectResponses, type SparseResponses } from "@thetakit/core";
import { because, record } from "./remove.js";
import { select, type Selector } from "./selector.js";

/** Votes or any other responses, dense or sparse, without the people that a selector picks. `dropped` lists them. */
export function dropPeople<Data extends Responses | SparseResponses>(data: Data, selector: Selector): Data {
  const picked = select(selector, data.people, data.personDetails, "dropPeople");
  const reasons = because("picked by dropPeople", picked.indices);
  const dropped = [...(data.dropped ?? []), ...record("person", data.people, reasons)];
  const warnings = [...(data.warnings ?? []), ...picked.warnings];
  const people = [...data.people.keys()].filter((person) => !reasons.has(person));
  const source: Responses | SparseResponses = data;
  return {
    ...("values" in source ? selectResponses(source, { people }) : selectPeople(source, people)),
    ...(dropped.length > 0 && { dropped }),
    ...(warnings.length > 0 && { warnings }),
  } as Data;
}
