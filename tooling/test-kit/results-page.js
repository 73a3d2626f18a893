import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const HEADING = "\n## Results\n";

export function markdownTable(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell ?? "").replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

/** Rewrites the last section of a page of the guide, with one part for each JSON file in `folder`. */
export function writeResultsPage(page, folder, formatPart) {
  const path = new URL(`../../apps/docs/guide/${page}.md`, import.meta.url);
  const parts = readdirSync(folder).map((file) => {
    const results = JSON.parse(readFileSync(new URL(file, folder), "utf8"));
    const name = file.replace(/\.json$/, "");
    return `### ${name}\n\n${formatPart(results, name)}\n`;
  });
  writeFileSync(path, `${readFileSync(path, "utf8").split(HEADING)[0]}${HEADING}\n${parts.join("\n")}`);
}
