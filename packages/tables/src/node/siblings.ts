import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import type { SideRole } from "../input.js";
import type { Source } from "../source.js";

/** The names, without endings, that a companion of the file would have. */
function candidateStems(stem: string, kind: Source["kind"], role: SideRole): string[] {
  if ((kind === "ord") !== (role === "dtl")) return [];
  if (role === "dtl") {
    // Poole pairs sen105kh.ord with 105s.dtl.
    const poole = /^(s|h)(?:en|ou)(\d+)kh/i.exec(stem);
    return poole ? [stem, `${poole[2]}${poole[1]}`] : [stem];
  }
  const base = stem.replace(/_votes$/i, "");
  if (kind === "votes") return [`${base}_${role}`];
  const suffixes = role === "members" ? ["legislators", "people"] : ["votes_info", "cases", "items"];
  return suffixes.map((suffix) => `${base}_${suffix}`);
}

/** The path of the file beside `path` that plays a role for it, if there is one. */
export async function findSibling(path: string, kind: Source["kind"], role: SideRole): Promise<string | undefined> {
  const stems = candidateStems(basename(path).replace(/(\.\w{1,4})?(\.gz)?$/i, ""), kind, role);
  if (path === "-" || stems.length === 0) return undefined;
  const endings = role === "dtl" ? [".dtl", ".dtl.gz"] : [".csv", ".csv.gz", ".tsv", ".xlsx"];
  const present = await readdir(dirname(path)).catch(() => []);
  const byName = new Map(present.map((name) => [name.toLowerCase(), name]));
  const found = stems.flatMap((stem) => endings.flatMap((ending) => byName.get((stem + ending).toLowerCase()) ?? []));
  return found.length > 0 ? join(dirname(path), found[0]) : undefined;
}
