// The Web Worker that reads, fits and summarises, so that the page has only to draw. Its chains get workers of their own.
import { type OptionSchema, ThetakitError } from "@thetakit/core";
import { loadDataset } from "@thetakit/datasets";
import { type AnyModel, fitModel, type Model, type Progress } from "@thetakit/mcmc";
import { diagnosticFigures } from "@thetakit/plots";
import { type PreparedData, summarize, summaryTable } from "@thetakit/posterior";
import { formatCsv, readerOptions, type Reading, readingFor, readInput } from "@thetakit/tables";
import { importBuiltIn } from "../../../cli/src/built-ins.js";
import type { News, Request, Result } from "./messages.js";

function send(news: News): void {
  postMessage(news);
}

async function loadModel(name: string): Promise<AnyModel> {
  const model = await importBuiltIn(name);
  if (!model) throw new ThetakitError("unsupported", `There is no model "${name}".`);
  return model as AnyModel;
}

async function read(source: Request["source"], options: Reading): Promise<unknown> {
  if (typeof source === "string") return loadDataset(source);
  const files = await Promise.all(
    source.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
  );
  return readInput(files, options);
}

async function fit({ model: name, source, options }: Request): Promise<Result> {
  const model = await loadModel(name);
  const isForReader = (key: string): boolean =>
    typeof source !== "string" && key in readerOptions && !(key in model.options);
  const pick = (wanted: boolean): object =>
    Object.fromEntries(Object.entries(options).filter(([key]) => isForReader(key) === wanted));
  const onProgress = (progress: Progress): void => {
    send({ type: "progress", progress });
  };
  const fitted = await fitModel(
    model as Model<OptionSchema, PreparedData, object, unknown>,
    await read(source, { ...pick(true), ...readingFor(model, options) }),
    { ...pick(false), onProgress },
  );
  send({ type: "summarising" });
  const summary = summarize(fitted, { details: true });
  return {
    fit: fitted,
    figures: model.figures?.(fitted) ?? [],
    diagnostics: diagnosticFigures(fitted).slice(0, 1),
    summary,
    summaryCsv: formatCsv(summaryTable(summary)),
    text: model.describe?.(fitted),
  };
}

addEventListener("message", (event) => {
  fit(event.data as Request).then(
    (result) => {
      send({ type: "result", result });
    },
    (error: unknown) => {
      send({ type: "failure", message: error instanceof Error ? error.message : String(error) });
    },
  );
});
