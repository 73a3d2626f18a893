// The command line's commands and flags, as its own parser would be given them.
import { join } from "node:path";
import { createServer } from "vite";
import { storedFitOf } from "./models.js";
import { ROOT } from "./packages.js";

/** What a command's further flags depend on, as `[subject, preview]`. */
function previewsOf(spec, models) {
  if (!spec.findGroups) return [];
  return models.flatMap(({ name, outputs = {} }) => {
    const operand = "<model>" in spec.operands ? name : storedFitOf(name);
    if (operand === undefined) return [];
    if (!spec.flags.table) return [[name, { operands: [operand], flags: {} }]];
    return Object.keys(outputs).map((table) => [`${name} ${table}`, { operands: [operand], flags: { table } }]);
  });
}

async function listCommands({ COMMANDS, ownGroup, listFlags, loadBuiltIn, MODEL_NAMES }) {
  const models = await Promise.all(MODEL_NAMES.map(loadBuiltIn));
  const lists = [
    ["thetakit commands", COMMANDS.map(({ name }) => name)],
    ["thetakit models", MODEL_NAMES],
  ];
  for (const spec of COMMANDS) {
    const flagsOf = (groups = []) =>
      listFlags([ownGroup(spec), ...groups]).flatMap(({ long, option: { choices = [] } }) => [
        long,
        ...choices.map((choice) => `${long}=${choice}`),
      ]);
    lists.push([`thetakit ${spec.name}`, flagsOf(spec.groups)]);
    for (const [subject, preview] of previewsOf(spec, models)) {
      const groups = await spec.findGroups(preview).catch((error) => {
        // Such as `score`, for a model that has no such table.
        if (error.name !== "ThetakitError") throw error;
      });
      if (groups) lists.push([`thetakit ${spec.name} for ${subject}`, flagsOf(groups)]);
    }
  }
  return lists;
}

/** Lists of names, as `[subject, names]`. A command's flags for one model have the subject `thetakit fit for ideal`. */
export async function readCommandNames() {
  // The built program exports nothing, so its source is loaded, against the built packages.
  const loader = await createServer({
    root: join(ROOT, "apps/cli"),
    configFile: false,
    logLevel: "silent",
    server: { middlewareMode: true, ws: false, watch: null },
    optimizeDeps: { noDiscovery: true },
    ssr: { external: true },
  });
  try {
    const files = ["commands/index", "command", "flags", "models"];
    const modules = await Promise.all(files.map((file) => loader.ssrLoadModule(`/src/${file}.ts`)));
    return await listCommands(Object.assign({}, ...modules));
  } finally {
    await loader.close();
  }
}
