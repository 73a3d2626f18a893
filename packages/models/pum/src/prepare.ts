import type { PathDesign } from "@thetakit/paths";
import { isDynamic, type Settings } from "./options.js";

export function designOf(options: Settings): PathDesign {
  const { positive, negative } = options;
  if (!isDynamic(options)) return { dynamic: false, positive, negative, symmetric: options.positionMean === 0 };
  return { dynamic: true, positive, negative, periods: options.periods, signs: options.signs, symmetric: true };
}

export const MODEL_NAMES = ["pum", "pum-dynamic"];
