import { type Column, type Table, ThetakitError } from "@thetakit/core";
import { checkFit } from "@thetakit/posterior";
import { collectDraws, relabelByAllocations } from "../identify.js";
import { PACKAGE } from "../package.js";
import { drawsAt, type MixtureFit, Replay } from "./record.js";

const MOST_CELLS = 100_000_000;

/** The draws at the modal K, one to a row: `chain`, `iteration` and each person's cluster after ECR, all from 1. */
export function mixtureAllocations(fit: MixtureFit): Table {
  const { raw, modalComponents } = checkFit(fit, ["mixture"], PACKAGE).details;
  const { people } = fit.data.responses;
  const draws = drawsAt(raw, modalComponents);
  if (draws.length * people.length > MOST_CELLS) {
    throw new ThetakitError(
      "limit-exceeded",
      `${draws.length} draws of ${people.length} people are too many to list. Lower "draws" and raise "thin".`,
    );
  }
  const modal = collectDraws(new Replay(fit, raw), draws);
  const { permutations } = relabelByAllocations(modal, fit.data.truth).ecr;
  const length = raw.components.length / fit.chains.length;
  const column = (name: string, value: (place: number) => number): Column => ({
    name,
    values: Float64Array.from(draws, (_, place) => value(place) + 1),
  });
  return {
    columns: [
      column("chain", (place) => Math.floor(draws[place] / length)),
      column("iteration", (place) => draws[place] % length),
      ...people.map((label, person) =>
        column(`allocation[${label}]`, (place) => permutations[place].indexOf(modal[place].allocations[person])),
      ),
    ],
  };
}
