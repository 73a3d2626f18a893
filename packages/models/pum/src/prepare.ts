import type { PathDesign } from "@thetakit/paths";
import { isDynamic, type Settings } from "./options.js";

export function designOf(options: Settings): PathDesign {
  const { positive, negative, linkedGroup } = options;
  const shared = { positive, negative, linkedGroup };
  if (!isDynamic(options)) return { ...shared, dynamic: false, symmetric: options.positionMean === 0 };
  return { ...shared, dynamic: true, periods: options.periods, signs: options.signs, symmetric: true };
}

export const MODEL_NAMES = ["pum", "pum-dynamic"];
