// What every simulation of people and items does: lay out a table, and fill its cells anew.
import { createResponses, type Responses } from "./responses.js";

/** A table with default labels and one code in every cell. */
export function constantResponses({ people, items }: { people: number; items: number }, code = 0): Responses {
  return createResponses(new Array<Float64Array>(people).fill(new Float64Array(items).fill(code)));
}

/** A copy with a new answer in each observed cell. Seeded draws rest on the order, which is person by person. */
export function redrawResponses(responses: Responses, draw: (person: number, item: number) => number): Responses {
  const items = responses.items.length;
  const values = responses.values.map((old, cell) =>
    Number.isNaN(old) ? NaN : draw(Math.floor(cell / items), cell % items),
  );
  return { ...responses, values };
}
