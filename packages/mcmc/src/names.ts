import type { Suggested } from "@thetakit/posterior";

/** The names that the editor offers for a model. Any other string compiles too, and is checked when the fit starts. */
export interface ModelNames<
  Method extends string = string,
  Sampler extends string = string,
  Parameter extends string = string,
> {
  method: Suggested<Method>;
  sampler: Suggested<Sampler>;
  parameter: Suggested<Parameter>;
}
