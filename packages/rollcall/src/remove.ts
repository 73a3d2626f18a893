import { type Dropped, type Responses, selectResponses, ThetakitError } from "@thetakit/core";

/** Why each person or item goes, by index. */
export type Reasons = Map<number, string>;

export function record(unit: "person" | "item", labels: readonly string[], reasons: Reasons): Dropped[] {
  const places = [...reasons.keys()].sort((left, right) => left - right);
  const dropped = [...new Set(reasons.values())].map((reason) => ({
    unit,
    reason,
    labels: places.filter((place) => reasons.get(place) === reason).map((place) => labels[place]),
  }));
  if (reasons.size < labels.length) return dropped;
  const causes = dropped.map(({ reason, labels: gone }) => `${gone.length} ${reason}`).join("; ");
  throw new ThetakitError("invalid-data", `No ${unit} is left after dropping: ${causes}. Relax the rule.`);
}

/** The data without some people and items, which `dropped` then lists. */
export function remove<Data extends Responses>(data: Data, reasons: { people?: Reasons; items?: Reasons }): Data {
  const { people = new Map<number, string>(), items = new Map<number, string>() } = reasons;
  const dropped = [...record("person", data.people, people), ...record("item", data.items, items)];
  const kept = selectResponses(data, {
    people: [...data.people.keys()].filter((person) => !people.has(person)),
    items: [...data.items.keys()].filter((item) => !items.has(item)),
  });
  return dropped.length > 0 ? { ...kept, dropped: [...(data.dropped ?? []), ...dropped] } : kept;
}

export function because(reason: string, indices: readonly number[]): Reasons {
  return new Map(indices.map((index) => [index, reason]));
}
