import { describeValue, option, parseOptions, type ResponsesInput, ThetakitError } from "@thetakit/core";
import { type AnyModel, replaceDraws, type RunOptions } from "@thetakit/mcmc";
import { type PathData, positionShape, preparePaths } from "@thetakit/paths";
import { bindDraws, checkFit, elementName, type Fit, lastDraws } from "@thetakit/posterior";
import { fitPum, fitPumDynamic, type PumDynamicFit, type PumFit } from "../fit.js";
import { barePumDynamic, barePum } from "../model.js";
import { PACKAGE } from "../package.js";
import { designOf, MODEL_NAMES } from "../prepare.js";

export interface PumContinueOptions extends Omit<RunOptions, "init" | "chains"> {
  /** Put the earlier draws before the new ones. Default false. */
  append?: boolean;
  /** Other votes by the same people on the same items, such as corrected ones. Default: the earlier fit's. */
  data?: ResponsesInput;
}

const appendOption = { append: option.boolean("Put the earlier draws before the new ones.", { default: false }) };

function describeLayout(data: PathData): Record<string, readonly string[]> {
  const shape = positionShape(data);
  return {
    people: data.responses.people,
    items: data.responses.items,
    periods: Array.from(data.periods ?? [], String),
    spans: shape.labels.map((_, place) => elementName("position", shape, place)),
  };
}

function checkSameLayout(earlier: PathData, later: PathData): void {
  const now = describeLayout(later);
  for (const [name, before] of Object.entries(describeLayout(earlier))) {
    const longer = before.length > now[name].length ? before : now[name];
    const place = longer.findIndex((_, at) => before[at] !== now[name][at]);
    if (place < 0) continue;
    throw new ThetakitError(
      "invalid-data",
      `Option "data" has other ${name} than the earlier fit: ${describeValue(now[name].at(place) ?? "none")} at place ${place + 1}, where it had ${describeValue(before.at(place) ?? "none")}. Give the same ones, or fit afresh.`,
    );
  }
}

function appendTo<Result extends Fit>(earlier: Result, later: Result): Result {
  const draws = bindDraws([earlier, later], { along: "iteration" });
  const share = (later.draws?.length ?? 0) / draws.length;
  const chains = later.chains.map((chain, place) => ({
    ...chain,
    logLikelihood: share * chain.logLikelihood + (1 - share) * earlier.chains[place].logLikelihood,
  }));
  const note = `The first ${earlier.draws?.length ?? 0} draws of each chain are from an earlier fit, with seed ${earlier.seed}.`;
  return replaceDraws({ ...later, chains, run: { ...later.run, draws: draws.length } }, draws, note);
}

/** Starts each chain at the last draw of an earlier fit, under the same prior. Warm-up runs again, with no mode search. */
export async function continuePum<Result extends PumFit | PumDynamicFit>(
  earlier: Result,
  options: PumContinueOptions = {},
): Promise<Result> {
  const model: AnyModel = checkFit(earlier, MODEL_NAMES, PACKAGE).model === "pum" ? barePum : barePumDynamic;
  const { append: given, data, ...run } = options;
  const { append } = parseOptions(appendOption, { append: given });
  if (data) checkSameLayout(earlier.data, preparePaths(data, designOf(earlier.options)));
  const init = lastDraws(earlier);
  const unkept = Object.keys(model.parameters?.(earlier.data, earlier.options) ?? {}).find(
    (name) => !Object.hasOwn(init[0], name),
  );
  if (unkept) {
    throw new ThetakitError(
      "invalid-option",
      `The earlier fit did not keep "${unkept}". Continue from a fit made without "keep".`,
    );
  }
  const settings: object = {
    ...earlier.options,
    modeTrials: 0,
    sampler: earlier.run.sampler,
    ...run,
    init,
    chains: init.length,
  };
  const later = (await (model === barePum ? fitPum : fitPumDynamic)(
    data ?? earlier.data.responses,
    settings,
  )) as Result;
  return append ? appendTo(earlier, later) : later;
}
