import { labelledShape, type Shape } from "@thetakit/posterior";
import type { Problem } from "./data.js";

export function shapesOf({ responses, dims }: Problem): Record<string, Shape> {
  const width = dims > 1 ? dims : undefined;
  return {
    position: labelledShape(responses.people, "person", width),
    discrimination: labelledShape(responses.items, "item", width),
    difficulty: labelledShape(responses.items, "item"),
  };
}
