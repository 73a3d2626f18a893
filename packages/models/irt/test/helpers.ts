import * as irt from "@thetakit/irt";
import { readFixture } from "@thetakit/test-kit";

export const models = Object.fromEntries(
  Object.values(irt)
    .filter((value) => value.prepare)
    .map((model) => [model.name, model]),
);

export const { cases } = readFixture(import.meta.url, "mirt");

/** The fixture writes a person as one digit per answer, with a dot for a missing one. */
export const rowsOf = ({ rows }) =>
  rows.map((row) => Array.from(row, (digit) => (digit === "." ? null : Number(digit))));

export const warningOf = (fit, code) => fit.warnings.find((warning) => warning.code === code)?.message;

export const SHORT = { chains: 2, warmup: 100, draws: 200, threads: 1, seed: 1 };
