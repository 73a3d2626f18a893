import { createResponses } from "@thetakit/core";
import * as irt from "@thetakit/irt";
import { elementChains, mcseMean, mcseSd, summarize } from "@thetakit/posterior";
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

/** Posterior means and SDs with their Monte Carlo errors, of all that is not held fixed. */
export function momentsOf(fit) {
  const rows = summarize(fit).filter(({ parameter }) => parameter !== "logLikelihood");
  const chains = Object.entries(fit.draws.parameters)
    .filter(([name]) => name !== "logLikelihood")
    .flatMap(([name, { labels }]) => labels.map((_, element) => elementChains(fit.draws, name, element)));
  const moving = (list) => list.filter((_, place) => rows[place].sd > 0);
  return {
    value: [moving(rows).map(({ estimate }) => estimate), moving(rows).map(({ sd }) => sd)],
    mcse: [moving(chains).map(mcseMean), moving(chains).map(mcseSd)],
  };
}

/** Responses with more details of their people, each given as a function of the person's place. */
export function withDetails(responses, makers) {
  const base = Array.isArray(responses) ? createResponses(responses) : responses;
  const added = Object.entries(makers).map(([name, make]) => ({
    name,
    values: base.people.map((_, person) => make(person)),
  }));
  const kept = (base.personDetails?.columns ?? []).filter(({ name }) => !(name in makers));
  return { ...base, personDetails: { columns: [...kept, ...added] } };
}
