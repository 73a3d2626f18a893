import { type Table, toTable } from "@thetakit/core";

/** Rows as a table whose truth values are written `true` and `false`, in CSV as in JSON. */
export function flagTable(rows: readonly object[]): Table {
  const columns = toTable(rows).columns.map((column) =>
    column.values.some((cell) => typeof cell === "boolean") ? { ...column, levels: ["false", "true"] } : column,
  );
  return { columns };
}
