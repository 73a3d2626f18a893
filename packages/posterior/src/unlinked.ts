import { findLinkedGroups } from "@thetakit/core";
import type { Fit } from "./fit.js";
import { type DrawsSource, responsesOf, unpack } from "./source.js";

/** For a fit with the warning `disconnected`: each person's group by label, from 1 for the largest. */
export function unlinkedGroups(source: DrawsSource): Map<string, number> | undefined {
  const responses = responsesOf(unpack(source).data);
  const { warnings = [] } = source as Partial<Fit>;
  if (!responses || !warnings.some(({ code }) => code === "disconnected")) return undefined;
  return new Map(
    findLinkedGroups(responses).flatMap((people, group) =>
      people.map((person) => [responses.people[person], group + 1] as const),
    ),
  );
}
