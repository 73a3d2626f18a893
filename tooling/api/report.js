// `npm run api` rewrites `reports/`. CI fails when they differ from the source, so each change shows in review.
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { readInterfaces } from "./interfaces.js";

export const reportPath = (shortName) => new URL(`reports/${shortName}.txt`, import.meta.url);

export function formatReport({ entries }) {
  const lines = entries.flatMap(({ specifier, exports }) => [
    `# ${specifier}`,
    ...exports.flatMap(({ declaration, members }) => [
      declaration,
      ...members.map(({ name, type }) => `  ${name}: ${type}`),
    ]),
    "",
  ]);
  return lines.join("\n");
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  for (const found of readInterfaces()) writeFileSync(reportPath(found.shortName), formatReport(found));
}
