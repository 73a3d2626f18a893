// The one list of built-in models, for the command line, the docs, the playground and the tests.
// It also runs in browsers and in the site's configuration, so it imports nothing until a model is asked for.

export interface BuiltIn {
  /** As typed after `thetakit fit`. */
  name: string;
  /** What it is usually fitted to. `dated-votes` need periods, and a `table` needs a formula. */
  data: "votes" | "dated-votes" | "binary" | "ratings" | "counts" | "table";
  /** Its page in the manual's folder of models. */
  page: string;
  /** Present if the playground offers it. The first example is the default. */
  playground?: { title: string; examples: string[] };
}

/** Bundlers follow only a literal `import`, of which they make a chunk that is loaded on demand. */
const PACKAGES: { load: () => Promise<object>; models: BuiltIn[] }[] = [
  {
    load: () => import("@thetakit/ideal"),
    models: [
      {
        name: "ideal",
        data: "votes",
        page: "ideal",
        playground: { title: "Ideal points from votes", examples: ["s109", "sc9497", "nj07", "house-votes-84"] },
      },
      {
        name: "ideal-dynamic",
        data: "dated-votes",
        page: "ideal-dynamic",
        playground: { title: "Ideal points over time", examples: ["rehnquist"] },
      },
    ],
  },
  {
    load: () => import("@thetakit/pum"),
    models: [
      {
        name: "pum",
        data: "votes",
        page: "pum",
        playground: { title: "Probit unfolding of votes", examples: ["supreme-court-2000", "sc9497", "nj07"] },
      },
      {
        name: "pum-dynamic",
        data: "dated-votes",
        page: "pum",
        playground: { title: "Probit unfolding over time", examples: ["rehnquist"] },
      },
    ],
  },
  {
    load: () => import("@thetakit/ggum"),
    models: [
      {
        name: "ggum",
        data: "ratings",
        page: "ggum",
        playground: { title: "Graded unfolding of attitudes", examples: ["supreme-court-2000"] },
      },
      { name: "gum", data: "ratings", page: "gum" },
    ],
  },
  {
    load: () => import("@thetakit/lsirm"),
    models: [
      {
        name: "lsirm",
        data: "binary",
        page: "lsirm",
        playground: { title: "Latent space of people and items", examples: ["zoo", "verbal-aggression"] },
      },
    ],
  },
  {
    load: () => import("@thetakit/rasch"),
    models: [
      {
        name: "rsm",
        data: "ratings",
        page: "rsm",
        playground: { title: "Rating scale", examples: ["verbal-aggression", "conspiracist-beliefs"] },
      },
      {
        name: "grsm",
        data: "ratings",
        page: "rsm",
        playground: { title: "Rating scale with slopes", examples: ["verbal-aggression", "conspiracist-beliefs"] },
      },
      {
        name: "1pl",
        data: "binary",
        page: "logistic",
        playground: { title: "Right or wrong answers (Rasch)", examples: ["zoo"] },
      },
      {
        name: "2pl",
        data: "binary",
        page: "logistic",
        playground: { title: "Right or wrong answers with slopes", examples: ["zoo"] },
      },
    ],
  },
  {
    load: () => import("@thetakit/irt"),
    models: [
      {
        name: "grm",
        data: "ratings",
        page: "irt",
        playground: { title: "Graded responses", examples: ["science", "conspiracist-beliefs"] },
      },
      { name: "pcm", data: "ratings", page: "irt" },
      {
        name: "gpcm",
        data: "ratings",
        page: "irt",
        playground: { title: "Partial credit with slopes", examples: ["science", "verbal-aggression"] },
      },
      {
        name: "nominal",
        data: "ratings",
        page: "irt",
        playground: { title: "Answers without an order", examples: ["science", "iqitems"] },
      },
      { name: "sequential", data: "ratings", page: "irt" },
      {
        name: "3pl",
        data: "binary",
        page: "irt",
        playground: { title: "Right or wrong answers with guessing", examples: ["lsat"] },
      },
      { name: "4pl", data: "binary", page: "irt" },
      { name: "5pl", data: "binary", page: "irt" },
      { name: "rpcm", data: "counts", page: "irt" },
      { name: "irt", data: "ratings", page: "irt" },
    ],
  },
  {
    load: () => import("@thetakit/mixture"),
    models: [
      {
        name: "mixture",
        data: "binary",
        page: "mixture",
        playground: { title: "Clusters in yes/no data", examples: ["zoo", "house-votes-84"] },
      },
    ],
  },
  {
    load: () => import("@thetakit/counts"),
    models: [
      {
        name: "zeroinfl",
        data: "table",
        page: "counts",
        playground: { title: "Zero-inflated counts", examples: ["bioChemists"] },
      },
      {
        name: "hurdle",
        data: "table",
        page: "counts",
        playground: { title: "Hurdle counts", examples: ["bioChemists"] },
      },
      { name: "glm", data: "table", page: "counts" },
    ],
  },
];

export const BUILT_INS: readonly BuiltIn[] = PACKAGES.flatMap(({ models }) => models);

/** Loads the model's package and no other. Undefined if the list or the package lacks the name. */
export async function importBuiltIn(name: string): Promise<object | undefined> {
  const source = PACKAGES.find(({ models }) => models.some((model) => model.name === name));
  const exported = Object.values((await source?.load()) ?? {}) as { name?: string; prepare?: unknown }[];
  return exported.find((value) => value.name === name && typeof value.prepare === "function");
}
