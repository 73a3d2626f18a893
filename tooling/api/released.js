// released.json holds every name that a release has had. Run this file at a release, to add that release's names.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { readSurface } from "./surface.js";

const PATH = new URL("released.json", import.meta.url);

export const readReleased = () => JSON.parse(readFileSync(PATH, "utf8"));

/** Members, and the strings that a type or member may be. Signatures may widen, so only the reports hold them. */
const partsOf = ({ members, literals = [] }) => [
  ...literals.map((literal) => `=${literal}`),
  ...members.flatMap(({ name, literals: own }) => {
    const plain = name.replace(/\?$/, "");
    return [plain, ...own.map((literal) => `${plain}=${literal}`)];
  }),
];

/** Names by subject. That of a type which is not exported has no package, since it may move. */
export function listNames(surface) {
  const lists = surface.flatMap(({ entries, lists: built }) => [
    ...entries.flatMap(({ specifier, exports, reachable }) => [
      [specifier, exports.map(({ name }) => name)],
      ...exports.map((found) => [`${specifier} ${found.name}`, partsOf(found)]),
      ...reachable.map((found) => [`type ${found.name}`, partsOf(found)]),
    ]),
    ...built,
  ]);
  return gather(lists);
}

function gather(lists) {
  const bySubject = {};
  for (const [subject, names] of lists)
    if (names.length > 0) bySubject[subject] = [...new Set([...(bySubject[subject] ?? []), ...names])].sort();
  return bySubject;
}

/** The released names that `current` lacks, as `subject: name`. */
export function findLost(released, current) {
  const namesOf = (subject) => {
    const type = /^type( .*)/.exec(subject)?.[1];
    const isExportedNow = (other) => type !== undefined && other.startsWith("@") && other.endsWith(type);
    return [subject, ...Object.keys(current).filter(isExportedNow)].flatMap((key) => current[key] ?? []);
  };
  return Object.entries(released).flatMap(([subject, names]) => {
    const kept = namesOf(subject);
    return names.filter((name) => !kept.includes(name)).map((name) => `${subject}: ${name}`);
  });
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const all = gather([existsSync(PATH) ? readReleased() : {}, listNames(await readSurface())].flatMap(Object.entries));
  const lines = Object.entries(all).map(([subject, names]) => `${JSON.stringify(subject)}: ${JSON.stringify(names)}`);
  writeFileSync(PATH, `{\n${lines.join(",\n")}\n}\n`);
}
