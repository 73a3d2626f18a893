// Draws as text, a row at a time, since the whole can be longer than a string may be.
import { type Draws, elementName } from "@thetakit/posterior";
import { formatCsv } from "@thetakit/tables";

function columnNames({ parameters }: Draws, names: readonly string[]): string[] {
  const elements = names.flatMap((name) =>
    parameters[name].labels.map((_, place) => elementName(name, parameters[name], place)),
  );
  return [".chain", ".iteration", ".draw", ...elements];
}

function* rowsOf({ chains, length, parameters }: Draws, names: readonly string[]): Generator<number[]> {
  const total = chains * length;
  for (let draw = 0; draw < total; draw++) {
    const row = [Math.floor(draw / length) + 1, (draw % length) + 1, draw + 1];
    for (const name of names) {
      const { values } = parameters[name];
      for (let place = draw; place < values.length; place += total) row.push(values[place]);
    }
    yield row;
  }
}

/** In R's spelling where it is not finite, and otherwise with every digit. */
function spell(value: number): string {
  if (Number.isFinite(value)) return String(value);
  return Number.isNaN(value) ? "NA" : String(value).replace("Infinity", "Inf");
}

export function* drawsAsCsv(draws: Draws, names: readonly string[]): Generator<string> {
  yield formatCsv({ columns: columnNames(draws, names).map((name) => ({ name, values: [] })) });
  for (const row of rowsOf(draws, names)) yield `${row.map(spell).join(",")}\n`;
}

/** `{ columns, rows }`, with the names once and each row a list. */
export function* drawsAsJson(draws: Draws, names: readonly string[]): Generator<string> {
  yield `{"columns":${JSON.stringify(columnNames(draws, names))},"rows":[`;
  for (const row of rowsOf(draws, names)) yield `${row[2] > 1 ? "," : ""}\n${JSON.stringify(row)}`;
  yield "\n]}\n";
}
