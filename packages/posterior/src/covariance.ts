import { ThetakitError } from "@thetakit/core";
import { elementName, getParameter } from "./draws.js";
import { mean } from "./moments.js";
import { type DrawsSource, requireDraws } from "./source.js";
import type { Suggested } from "./suggested.js";

const MOST_VALUES = 4000;

/** The covariance matrix of the named parameters' elements over all draws, with the elements' names. */
export function covariance<Parameter extends string = string>(
  source: DrawsSource<Parameter>,
  parameters: Suggested<NoInfer<Parameter>> | readonly Suggested<NoInfer<Parameter>>[],
): { names: string[]; matrix: number[][] } {
  const draws = requireDraws(source);
  const total = draws.chains * draws.length;
  const elements = [parameters].flat().flatMap((name) => {
    const shape = getParameter(draws, name);
    return shape.labels.map((_, element) => ({
      name: elementName(name, shape, element),
      values: shape.values.subarray(element * total, (element + 1) * total),
    }));
  });
  if (elements.length > MOST_VALUES) {
    throw new ThetakitError(
      "limit-exceeded",
      `These parameters have ${elements.length} values. Name some with at most ${MOST_VALUES} in all.`,
    );
  }
  const means = elements.map(({ values }) => mean(values));
  const matrix = elements.map(() => elements.map(() => 0));
  for (let row = 0; row < elements.length; row++) {
    for (let column = 0; column <= row; column++) {
      const [first, second] = [elements[row].values, elements[column].values];
      let sum = 0;
      for (let draw = 0; draw < total; draw++) sum += (first[draw] - means[row]) * (second[draw] - means[column]);
      matrix[row][column] = matrix[column][row] = sum / (total - 1);
    }
  }
  return { names: elements.map(({ name }) => name), matrix };
}
