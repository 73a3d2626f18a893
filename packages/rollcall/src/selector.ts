import {
  type Cell,
  findLabel,
  type Option,
  option,
  quoteList,
  type Reference,
  type Table,
  ThetakitError,
  toRows,
  type Warning,
} from "@thetakit/core";

/**
 * People or items to drop: a list, or a test on one row of their details that is true to drop.
 * A test that reads a blank detail is undecided, as in R, and keeps the row.
 */
export type Selector = readonly Reference[] | ((details: Record<string, Cell>, label: string) => boolean);

export function isReferenceList(value: unknown): value is Reference[] {
  return Array.isArray(value) && value.every((entry) => typeof entry === "string" || typeof entry === "number");
}

export function selectorOption(description: string): Option<Selector | undefined> {
  return option.custom<Selector>(description, {
    expects: "a list of labels or indices, or a function of one row of details",
    accepts: (value) => typeof value === "function" || isReferenceList(value),
    flag: "texts",
  });
}

/** A row that reports the reading of a blank, and refuses a column that does not exist. */
function watch(row: Record<string, Cell>, rule: string, onBlank: () => void): Record<string, Cell> {
  return new Proxy(row, {
    get(target, name) {
      if (typeof name === "symbol") return undefined;
      const names = Object.keys(target);
      const own = Object.hasOwn(target, name)
        ? name
        : names.find((other) => other.toLowerCase() === name.toLowerCase());
      if (own === undefined) {
        const cure =
          names.length > 0 ? `Use one of ${quoteList(names, 20)}.` : "Add details, or give a list of labels.";
        throw new ThetakitError("invalid-option", `${rule} reads the detail "${name}", which the data lack. ${cure}`);
      }
      if (target[own] === null || Number.isNaN(target[own])) onBlank();
      return target[own];
    },
  });
}

/** The indices that a selector picks. `rule` names the option for messages. */
export function select(
  selector: Selector = [],
  labels: readonly string[],
  details: Table | undefined,
  rule: string,
): { indices: number[]; warnings: Warning[] } {
  if (typeof selector !== "function") {
    return { indices: [...new Set(selector.map((reference) => findLabel(labels, reference, rule)))], warnings: [] };
  }
  const rows = details ? toRows(details) : [];
  const undecided = new Set<string>();
  const picked = [...labels.keys()].filter((place) =>
    selector(
      watch(rows.at(place) ?? {}, rule, () => undecided.add(labels[place])),
      labels[place],
    ),
  );
  const spared = picked.map((place) => labels[place]).filter((label) => undecided.has(label));
  const message = `${rule} read a blank detail for ${quoteList(spared)}, which were kept. List them to drop them.`;
  return {
    indices: picked.filter((place) => !undecided.has(labels[place])),
    warnings: spared.length > 0 ? [{ code: "blank-detail", message }] : [],
  };
}
