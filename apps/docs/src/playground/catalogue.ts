// What the playground offers. It imports no model, so that the page loads without any.

export interface Offer {
  name: string;
  title: string;
  /** The first is the default. */
  examples: string[];
}

export const OFFERS: Offer[] = [
  { name: "ideal", title: "Ideal points from votes", examples: ["s109", "sc9497", "nj07", "house-votes-84"] },
  { name: "ideal-dynamic", title: "Ideal points over time", examples: ["rehnquist"] },
  { name: "pum", title: "Probit unfolding of votes", examples: ["supreme-court-2000", "sc9497", "nj07"] },
  { name: "pum-dynamic", title: "Probit unfolding over time", examples: ["rehnquist"] },
  { name: "ggum", title: "Graded unfolding of attitudes", examples: ["supreme-court-2000"] },
  { name: "lsirm", title: "Latent space of people and items", examples: ["zoo", "verbal-aggression"] },
  { name: "rsm", title: "Rating scale", examples: ["verbal-aggression", "conspiracist-beliefs"] },
  { name: "grsm", title: "Rating scale with slopes", examples: ["verbal-aggression", "conspiracist-beliefs"] },
  { name: "1pl", title: "Right or wrong answers (Rasch)", examples: ["zoo"] },
  { name: "2pl", title: "Right or wrong answers with slopes", examples: ["zoo"] },
  { name: "grm", title: "Graded responses", examples: ["science", "conspiracist-beliefs"] },
  { name: "gpcm", title: "Partial credit with slopes", examples: ["science", "verbal-aggression"] },
  { name: "3pl", title: "Right or wrong answers with guessing", examples: ["lsat"] },
  { name: "nominal", title: "Answers without an order", examples: ["science", "iqitems"] },
  { name: "mixture", title: "Clusters in yes/no data", examples: ["zoo", "house-votes-84"] },
  { name: "zeroinfl", title: "Zero-inflated counts", examples: ["bioChemists"] },
  { name: "hurdle", title: "Hurdle counts", examples: ["bioChemists"] },
];

export const takesFormula = (model: string): boolean => ["zeroinfl", "hurdle"].includes(model);
