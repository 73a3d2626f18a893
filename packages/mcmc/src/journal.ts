import type { Responses } from "@thetakit/core";
import type { Fit } from "@thetakit/posterior";
import type { Journal } from "./model.js";

export type Entries = Pick<Fit, "notes" | "warnings" | "dropped">;

function addOnce<Entry>(list: Entry[], entry: Entry): void {
  const text = JSON.stringify(entry);
  if (!list.some((other) => JSON.stringify(other) === text)) list.push(structuredClone(entry));
}

/** A journal that writes into `entries`, leaving out exact repeats. */
export function journalOf(entries: Entries): Journal {
  return {
    note: (message) => {
      addOnce(entries.notes, message);
    },
    warn: (code, message) => {
      addOnce(entries.warnings, { code, message });
    },
    drop: (dropped) => {
      if (dropped.labels.length > 0) addOnce(entries.dropped, dropped);
    },
  };
}

/** Repeats what a reader or filter recorded on the data. */
export function carryOver(source: unknown, journal: Journal): void {
  const { notes = [], warnings = [], dropped = [] } = (source ?? {}) as Partial<Responses>;
  for (const note of notes) journal.note(note);
  for (const { code, message } of warnings) journal.warn(code, message);
  for (const entry of dropped) journal.drop(entry);
}
