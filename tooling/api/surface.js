// Everything that users can name, gathered from the source and from the built packages.
import { readCommandNames } from "./commands.js";
import { readInterfaces } from "./interfaces.js";
import { readBuiltNames } from "./models.js";

const tidy = (lists) =>
  lists.filter(([, names]) => names.length > 0).map(([subject, names]) => [subject, [...new Set(names)].sort()]);

/** For each package and for the command line: `{ shortName, entries, lists }`, a list being `[subject, names]`. */
export async function readSurface() {
  const packages = await Promise.all(
    readInterfaces().map(async (found) => ({ ...found, lists: tidy(await readBuiltNames(found)) })),
  );
  return [...packages, { shortName: "cli", entries: [], lists: tidy(await readCommandNames()) }];
}
