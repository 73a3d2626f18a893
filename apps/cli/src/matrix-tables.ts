// People by items as tables that the readers take back.
import type { Responses, Table } from "@thetakit/core";

export function withLabels(labels: readonly string[], { columns }: Table = { columns: [] }, name = "label"): Table {
  const isTaken = columns.some((column) => column.name === name);
  return isTaken ? withLabels(labels, { columns }, `.${name}`) : { columns: [{ name, values: labels }, ...columns] };
}

export function wideTable({ people, items, values }: Responses): Table {
  const columns = items.map((name, item) => ({
    name,
    values: Float64Array.from(people, (_, person) => values[person * items.length + item]),
  }));
  return withLabels(people, { columns }, "person");
}
