// What a user's editor makes of the built declarations: the names that it offers, and the programs that compile.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { readBuiltNames } from "../../api/models.js";
import { listPackages } from "../../api/packages.js";

const FILE = join(import.meta.dirname, "program.ts");
const { options } = ts.convertCompilerOptionsFromJson(
  { strict: true, module: "NodeNext", target: "ES2023", declaration: true, skipLibCheck: true, types: [] },
  import.meta.dirname,
);
let [source, version] = ["", 0];
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => options,
  getScriptFileNames: () => [FILE],
  getScriptVersion: (file) => (file === FILE ? String(version) : "0"),
  getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(file === FILE ? source : ts.sys.readFile(file)),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
});

/** The completions at the "§" of a program. */
function offered(program) {
  [source, version] = [program.replace("§", ""), version + 1];
  const { entries = [] } = service.getCompletionsAtPosition(FILE, program.indexOf("§"), {}) ?? {};
  return entries.map(({ name }) => name).sort();
}

function errorsOf(program) {
  [source, version] = [program, version + 1];
  return service
    .getSemanticDiagnostics(FILE)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}

const IMPORTS = `
import { defineModel, fitModel, resumeFit } from "@thetakit/mcmc";
import { covariance, estimateOf, pointEstimates, scalarShape, summarize, summarizeRanks } from "@thetakit/posterior";
declare const data: never;
`;

const builtIns = [];
for (const found of listPackages().filter(({ folder }) => folder.includes(join("packages", "models")))) {
  const lists = new Map(await readBuiltNames(found));
  for (const [exported, { name, prepare }] of Object.entries(await import(found.manifest.name))) {
    const namesOf = (part) =>
      [...new Set(lists.get(`model ${name} ${part}`))].filter((own) => own !== "logLikelihood").sort();
    if (prepare) builtIns.push({ name, exported, specifier: found.manifest.name, namesOf });
  }
}

describe.each(builtIns)("$name", ({ exported, specifier, namesOf }) => {
  const shortcut = exported.replace(/^(.)(.*)Model$/, (_, first, rest) => `fit${first.toUpperCase()}${rest}`);
  const start = `${IMPORTS} import { ${exported} as model, ${shortcut} as fit } from "${specifier}";\n`;
  // The models of item families share one list of parameters.
  // Only a bank of held items frees the mean of abilities, and no bank is tried here.
  const own = [...namesOf("parameters"), ...(namesOf("options").includes("fixItems") ? ["abilityMean"] : [])].sort();
  const parameters = specifier === "@thetakit/irt" ? expect.arrayContaining(own) : own;
  const isRegression = specifier === "@thetakit/counts";

  test("fitModel offers the names that the model has when it runs", () => {
    expect(offered(`${start} fitModel(model, data, { method: "§" });`)).toEqual(namesOf("methods"));
    expect(offered(`${start} fitModel(model, data, { sampler: "§" });`)).toEqual(namesOf("samplers"));
    expect(offered(`${start} fitModel(model, data, { keep: ["§"] });`)).toEqual(parameters);
    expect(offered(`${start} summarize(await fitModel(model, data), "§");`)).toEqual(parameters);
  });

  test(`the fit of ${shortcut} offers its parameters`, () => {
    expect(offered(`${start} summarize(await fit(data, data), "§");`)).toEqual(parameters);
  });

  test(`so do the options of ${shortcut}`, () => {
    expect(offered(`${start} fit(data, { init: { § } });`)).toEqual(expect.arrayContaining(namesOf("parameters")));
    if (isRegression) return;
    expect(offered(`${start} fit(data, { method: "§" });`)).toEqual(namesOf("methods"));
    expect(offered(`${start} fit(data, { sampler: "§" });`)).toEqual(namesOf("samplers"));
  });
});

describe("a plug-in", () => {
  const start = `${IMPORTS}
    const model = defineModel({
      name: "toy",
      description: "",
      options: {},
      prepare: () => ({ size: 3, periods: new Int32Array() }),
      parameters: (prepared) => ({ centre: scalarShape(), ...(prepared.size > 2 && { width: scalarShape() }) }),
      samplers: { slice: { description: "", start: (prepared) => (prepared.size > 0 ? data : data) } },
      methods: { moments: { description: "", fit: (prepared) => ({ converged: prepared.size > 0 }) } },
    });
    const fit = await fitModel(model, data);
  `;

  test("keeps the types of its data", () => {
    expect(errorsOf(`${start} export const size: number = fit.data.size;`)).toEqual([]);
  });

  test.each([
    ['fitModel(model, data, { method: "§" })', ["mcmc", "moments"]],
    ['fitModel(model, data, { sampler: "§" })', ["slice"]],
    ["fitModel(model, data, { init: [{ § }] })", expect.arrayContaining(["centre", "width"])],
    ...[
      'fitModel(model, data, { keep: ["§"] })',
      'summarize(fit, "§")',
      'summarize(fit, ["§"])',
      'summarize(await resumeFit(model, data), "§")',
      'estimateOf(fit, "§", "A")',
      'summarizeRanks(fit, "§")',
      'pointEstimates(fit, "§")',
      'covariance(fit, ["§"])',
    ].map((call) => [call, ["centre", "width"]]),
  ])("%s", (call, names) => {
    expect(offered(start + call)).toEqual(names);
  });
});

test("plain strings and types without names are accepted everywhere", () => {
  expect(errorsOf(readFileSync(join(import.meta.dirname, "fixtures/plain-strings.ts"), "utf8"))).toEqual([]);
});
