import { readFileSync } from "node:fs";

export const { cases } = JSON.parse(readFileSync(new URL("./fixtures/mirt.json", import.meta.url), "utf8"));

/** The fixture writes a person as one digit per answer, with a dot for a missing one. */
export const rowsOf = ({ rows }) => rows.map((row) => Array.from(row, (digit) => (digit === "." ? null : Number(digit))));
