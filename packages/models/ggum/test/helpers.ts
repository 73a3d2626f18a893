import { createResponses } from "@thetakit/core";
import { readFixture } from "@thetakit/test-kit";

export const fixture = (name) => readFixture(import.meta.url, name);

export const rowsOf = (name) =>
  fixture("data")[name].map((row) => Array.from(row, (cell) => (cell === "." ? null : Number(cell))));

export const responsesOf = (name) => createResponses(rowsOf(name));

export const correlation = (left, right) => {
  const centre = (list) =>
    Array.from(list, (value) => value - Array.from(list).reduce((sum, entry) => sum + entry) / list.length);
  const dot = (first, second) => first.reduce((sum, value, place) => sum + value * second[place], 0);
  const [x, y] = [centre(left), centre(right)];
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
};
