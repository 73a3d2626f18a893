// `npm run api` rewrites `reports/`. CI fails when they differ from the source, so each change shows in review.
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { readSurface } from "./surface.js";

export const reportPath = (shortName) => new URL(`reports/${shortName}.txt`, import.meta.url);

const declarationLines = ({ declaration, members }) => [
  declaration,
  ...members.map(({ name, type }) => `  ${name}: ${type}`),
];

/** A list for one model shows only how it differs from the command's own, so that a new flag is one changed line. */
function listLines(lists) {
  const bySubject = new Map(lists);
  return lists.flatMap(([subject, names]) => {
    const general = subject.includes(" for ") ? bySubject.get(subject.split(" for ")[0]) : [];
    const lacking = general.filter((name) => !names.includes(name)).map((name) => `(no ${name})`);
    const shown = [...names.filter((name) => !general.includes(name)), ...lacking];
    if (shown.length > names.length) return `${subject}, only: ${names.join(" ")}`;
    return shown.length > 0 ? `${subject}: ${shown.join(" ")}` : [];
  });
}

export function formatReport({ entries, lists }) {
  const section = (title, lines) => (lines.length > 0 ? [title, ...lines, ""] : []);
  return [
    ...entries.flatMap(({ specifier, exports, reachable }) => [
      ...section(`# ${specifier}`, exports.flatMap(declarationLines)),
      ...section(`# Reachable from ${specifier}, but not exported`, reachable.flatMap(declarationLines)),
    ]),
    ...section("# Names", listLines(lists)),
  ].join("\n");
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  for (const found of await readSurface()) writeFileSync(reportPath(found.shortName), formatReport(found));
}
