// A fit's items in one line, so that a column which is none of them is seen.

/** So many are named one by one. */
const MOST_LISTED = 30;

/** Runs of numbered labels, such as q1 to q40, as one entry each. */
function joinRuns(items: readonly string[]): string[] {
  const runs: string[][] = [];
  const shapeOf = (label: string): string => label.replace(/\d+/g, "0");
  for (const label of items) {
    const last = runs.at(-1);
    if (last && shapeOf(last[0]) === shapeOf(label)) last.push(label);
    else runs.push([label]);
  }
  return runs.flatMap((run) => (run.length > 2 ? `${run[0]} ... ${run[run.length - 1]} (${run.length})` : run));
}

export function listItems(items: readonly string[]): string {
  const entries = items.length > MOST_LISTED ? joinRuns(items) : [...items];
  // Columns that are no items mostly stand at either end.
  const half = MOST_LISTED / 2;
  const shown = entries.length > MOST_LISTED ? [...entries.slice(0, half), "...", ...entries.slice(-half)] : entries;
  return shown.map((entry) => (entry.length > 60 ? `${entry.slice(0, 28)}...${entry.slice(-29)}` : entry)).join(", ");
}
