// A name alone does not tell models apart: a user's own may share it with one that a package adds later.
import { ThetakitError } from "@thetakit/core";

/** Where the model of a fit came from. It is a record for people and for checks: no code is ever loaded by it. */
export interface ModelOrigin {
  /** The package whose model it is, unchanged. Absent for a user's own model. */
  package?: string;
  /** For a changed copy of a package's model: that package. */
  basedOn?: string;
  /** The file that the command line was given, and a hash of what it then held. */
  file?: string;
  digest?: string;
}

/** The parts of a model that say where it comes from. */
export interface ModelIdentity {
  name: string;
  package?: string;
  file?: string;
  digest?: string;
  original?(): object;
}

interface Stored {
  model: string;
  origin?: ModelOrigin;
}

/** The models of the first release, whose fits record no origin. Never add to it: any other name was a user's. */
const FIRST_MODELS = new Map(
  Object.entries({
    "@thetakit/ideal": ["ideal", "ideal-dynamic"],
    "@thetakit/pum": ["pum", "pum-dynamic"],
    "@thetakit/ggum": ["ggum", "gum"],
    "@thetakit/lsirm": ["lsirm"],
    "@thetakit/rasch": ["rsm", "grsm", "1pl", "2pl"],
    "@thetakit/mixture": ["mixture"],
    "@thetakit/counts": ["zeroinfl", "hurdle", "glm"],
  }).flatMap(([owner, names]) => names.map((name) => [name, owner] as const)),
);

/** These say where the code lies, and not what it does. */
const LOCATIONS = ["worker", "file", "digest"];

function isChanged(model: ModelIdentity): boolean {
  const [copy, original] = [model, model.original?.() ?? model] as Record<string, unknown>[];
  return Object.keys({ ...original, ...copy }).some((key) => !LOCATIONS.includes(key) && copy[key] !== original[key]);
}

/** The origin of a model, or that of the model which made a fit or a checkpoint. */
export function originOf(source: ModelIdentity | Stored): ModelOrigin {
  if (!("name" in source)) {
    const owner = FIRST_MODELS.get(source.model);
    return source.origin ?? (owner === undefined ? {} : { package: owner });
  }
  const { package: owner, file, digest } = source;
  return {
    ...(owner !== undefined && (isChanged(source) ? { basedOn: owner } : { package: owner })),
    ...(file !== undefined && { file }),
    ...(digest !== undefined && { digest }),
  };
}

export function describeOrigin({ package: owner, file }: ModelOrigin): string {
  if (owner !== undefined) return `the one in ${owner}`;
  return file === undefined ? "a plug-in" : `the plug-in in "${file}"`;
}

const isBuiltIn = (origin: ModelOrigin): boolean => origin.package?.startsWith("@thetakit/") === true;

function mayServe(model: ModelIdentity, stored: Stored): boolean {
  // A bare log-likelihood is written for the fit at hand, and the first release let any model take any name.
  if (!("prepare" in model) || (!stored.origin && FIRST_MODELS.has(stored.model))) return true;
  const [given, recorded] = [originOf(model), originOf(stored)];
  // A user's own model may have been published since.
  if (recorded.package === undefined && !isBuiltIn(given)) return true;
  return (given.package ?? given.basedOn) === (recorded.package ?? recorded.basedOn);
}

/** Refuses a model that only shares its name with the one that made a fit or a checkpoint. */
export function checkOrigin(model: ModelIdentity, stored: Stored): void {
  if (mayServe(model, stored)) return;
  const [given, recorded] = [originOf(model), originOf(stored)];
  const cure = given.file && isBuiltIn(recorded) ? "Leave out that file." : "Give the model that made the fit.";
  throw new ThetakitError(
    "invalid-option",
    `Two models are named "${model.name}": the fit was made by ${describeOrigin(recorded)}, but the model given is ${describeOrigin(given)}. ${cure}`,
  );
}
