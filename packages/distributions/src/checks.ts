import { ThetakitError } from "@thetakit/core";

// NaN passes every check here and comes out as NaN, so that a sampler or line search can reject the point.

export function rejectArgument(name: string, value: number, expects: string): never {
  throw new ThetakitError("invalid-option", `The ${name} is ${value}. It must be ${expects}.`);
}

export function checkPositive(name: string, value: number): void {
  if (value <= 0) rejectArgument(name, value, "above 0");
}

export function checkNotNegative(name: string, value: number): void {
  if (value < 0) rejectArgument(name, value, "at least 0");
}

export function checkProbability(value: number): void {
  if (value < 0 || value > 1) rejectArgument("probability", value, "from 0 to 1");
}

export function checkBounds(lower: number, upper: number): void {
  if (lower >= upper) rejectArgument("lower bound", lower, `below the upper bound, ${upper}`);
}
