import type { Figure } from "@thetakit/core";
import type { Progress } from "@thetakit/mcmc";
import type { Fit, SummaryRow } from "@thetakit/posterior";

export interface Request {
  model: string;
  /** The name of an example, or the user's files. */
  source: string | File[];
  /** The model's options, the run options and the readers', in one object. */
  options: Record<string, unknown>;
}

export interface Result {
  fit: Fit;
  figures: Figure[];
  diagnostics: Figure[];
  summary: SummaryRow[];
  summaryCsv: string;
  text: string | undefined;
}

export type News =
  | { type: "progress"; progress: Progress }
  | { type: "summarising" }
  | { type: "result"; result: Result }
  | { type: "failure"; message: string };
