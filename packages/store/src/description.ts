// fit.json: everything about a fit that is small enough to read.
import { readFileSync } from "node:fs";
import { type Fit, responsesOf } from "@thetakit/posterior";
import { reading, type Stamp } from "./disk.js";
import { checkVersion, FILES, FORMAT_VERSION } from "./format.js";
import { parseJson } from "./record.js";
import { locate } from "./transaction.js";
import { decodeTree, encodeTree } from "./tree.js";

export const CURE = "Restore the folder from a copy, or fit again.";
const MOST_SHOWN = 100;

export interface Description extends Omit<Fit, "data" | "draws" | "estimates" | "details"> {
  formatVersion: number;
  command?: string;
  labels?: { people: readonly string[]; items: readonly string[] };
  /** The short parts of the fit's details, for people to read. The whole is in model.bin. */
  details: unknown;
  files: Record<string, Stamp | undefined>;
}

const REQUIRED = {
  model: "string",
  method: "string",
  seed: "number",
  converged: "boolean",
  options: "object",
  run: "object",
  files: "object",
  chains: "array",
  notes: "array",
  warnings: "array",
  dropped: "array",
};

function abridge(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : null;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const list = value as ArrayLike<unknown>;
    return list.length > MOST_SHOWN ? `(${list.length} entries)` : Array.from(list, abridge);
  }
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, abridge(entry)]));
}

export function describeFit(fit: Fit, files: Description["files"], command: string | undefined): string {
  const { model, method, seed, converged, data, draws, estimates, details, ...rest } = fit;
  const responses = responsesOf(data);
  const description: Description = {
    formatVersion: FORMAT_VERSION,
    model,
    method,
    seed,
    converged,
    ...(command !== undefined && { command }),
    ...rest,
    details: abridge(details),
    ...(responses && { labels: { people: responses.people, items: responses.items } }),
    files,
  };
  return `${JSON.stringify(encodeTree(description), null, 2)}\n`;
}

export function readDescription(folder: string): Description {
  const path = locate(folder, FILES.description);
  return reading(path, CURE, () => {
    const json = parseJson(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
    checkVersion(json, path);
    for (const [name, kind] of Object.entries(REQUIRED)) {
      const value = (json as Record<string, unknown>)[name];
      const found = Array.isArray(value) ? "array" : typeof value;
      if (value === null || found !== kind) throw new Error(`"${name}" is missing or is no ${kind}`);
    }
    return decodeTree(json) as Description;
  });
}
