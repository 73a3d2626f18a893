// Which code runs a chain. A worker takes only the chains that it would run as the client itself would.
import { existsSync, readFileSync } from "node:fs";
import { type AnyModel, chainKey } from "@thetakit/mcmc";

/** Raise it when a job or a message changes its meaning. Programs that send no edition have the first. */
const PROTOCOL = 2;

export interface Edition {
  protocol: number;
  /** The model's `chainKey`. */
  model: string;
  /** The version of each sampler. A client lists only the one that it needs. */
  samplers: Record<string, number | undefined>;
  /** Versions of packages, as far as they are known: a bundle has lost them. */
  packages: Record<string, string | undefined>;
  /** The hash of a plug-in's file. */
  digest?: string;
}

/** A package's model and a copy that changes only its tables or figures run the same chains. */
export function runsAsPackaged(model: AnyModel): boolean {
  return model.original !== undefined && chainKey(model.original() as AnyModel) === chainKey(model);
}

/** The name and version of a package, if the module lies in it. */
function versionOf(name: string | undefined, module: string | URL | undefined): Edition["packages"] {
  if (name === undefined || !String(module).startsWith("file:")) return {};
  let manifest = new URL("package.json", module);
  while (!existsSync(manifest)) {
    const above = new URL("../package.json", manifest);
    if (above.href === manifest.href) return {};
    manifest = above;
  }
  const found = JSON.parse(readFileSync(manifest, "utf8").trim()) as { name?: string; version?: string };
  return found.name === name ? { [name]: found.version } : {};
}

export function editionOf(model: AnyModel, samplers = Object.keys(model.samplers ?? {})): Edition {
  const original = model.original?.() as AnyModel | undefined;
  return {
    protocol: PROTOCOL,
    model: chainKey(model),
    samplers: Object.fromEntries(samplers.map((name) => [name, model.samplers?.[name].version ?? 1])),
    packages: {
      ...versionOf("@thetakit/queue", import.meta.url),
      ...versionOf(model.package, original?.worker?.module),
    },
    ...(!runsAsPackaged(model) && { digest: model.digest }),
  };
}

/** What sets a worker's edition apart from the one needed, in words; undefined where it will do. */
export function difference(needed: Edition, offered: Edition): string | undefined {
  if (offered.protocol !== needed.protocol) {
    return `version ${offered.protocol} of the queue's protocol, not ${needed.protocol}`;
  }
  for (const [name, version] of Object.entries(needed.samplers)) {
    const theirs = offered.samplers[name];
    if (theirs === undefined) return `no sampler "${name}"`;
    if (theirs !== version) return `version ${theirs} of the sampler "${name}", not ${version ?? 1}`;
  }
  for (const [name, version] of Object.entries(needed.packages)) {
    const theirs = offered.packages[name];
    if (version && theirs && theirs !== version) return `${name} ${theirs}, not ${version}`;
  }
  return needed.digest && offered.digest && needed.digest !== offered.digest
    ? "another version of the plug-in's file"
    : undefined;
}
