// A fit's items as those of standard families, so that their bank loads without this package.
import { generalizedPartialCredit, type Item, onePl, partialCredit, type StoredBank, twoPl } from "@thetakit/items";
import { bankOfCurves, itemBank } from "@thetakit/traits";
import { inEngine } from "../model/engine.js";
import { curvesUnder } from "./curves.js";
import { designOfFit, type RaschFit } from "./fitted.js";

function standardItem(model: string, discrimination: number, steps: Float64Array): Item {
  const [categories, slope] = [steps.length + 1, model === "2pl" || model === "grsm" ? { discrimination } : undefined];
  if (model.endsWith("pl"))
    return { family: slope ? twoPl : onePl, categories, parameters: { ...slope, difficulty: steps[0] } };
  return {
    family: slope ? generalizedPartialCredit : partialCredit,
    categories,
    parameters: { ...slope, difficulty: steps },
  };
}

interface EngineParameters {
  discrimination?: number;
  easiness: number;
  difficulty: number;
  threshold?: Float64Array;
}

/** A bank of the fit's items, for `loadBank`. Its `notes` say where its scores will differ from the fit's. */
export function raschBank(fit: RaschFit): StoredBank {
  if (fit.data.population) {
    return itemBank(...inEngine(fit), ({ parameters }) => {
      const { discrimination = 1, easiness, difficulty, threshold } = parameters as unknown as EngineParameters;
      const steps = threshold?.map((own) => difficulty + own) ?? Float64Array.of(-easiness / discrimination);
      return standardItem(fit.model, discrimination, steps);
    });
  }
  const curves = curvesUnder(designOfFit(fit), fit);
  return bankOfCurves(fit, {
    ...curves,
    item(values, item) {
      const { discrimination, difficulty } = curves.item(values, item).parameters;
      return standardItem(fit.model, discrimination as number, difficulty as Float64Array);
    },
  });
}
