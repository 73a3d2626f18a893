// Writes the pages that come from the source: the command line, the packages' interfaces and the table for R users.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readInterfaces, ROOT } from "@thetakit/api";

const site = (path) => join(ROOT, "apps/docs", path);

/** Outside code spans, text that neither Markdown nor the site's templates take for markup. */
function prose(text) {
  const plain = (part) => part.replace(/[&<>{}$*_[\]\\]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const parts = text.replace(/\s*\n\s*/g, " ").split("`");
  return parts.map((part, place) => (place % 2 === 1 ? part : plain(part))).join("`");
}

function exportSection({ name, declaration, comment, members }) {
  const lines = members.flatMap((member) => [
    ...(member.comment ? [`  // ${member.comment.replace(/\s*\n\s*/g, " ")}`] : []),
    `  ${member.name}: ${member.type}`,
  ]);
  const code = members.length > 0 ? `${declaration} {\n${lines.join("\n")}\n}` : declaration;
  return `### ${name}\n\n${prose(comment)}\n\n\`\`\`ts\n${code}\n\`\`\`\n`;
}

function packagePage({ manifest, entries }) {
  const sections = entries.flatMap(({ specifier, exports }) =>
    [
      ["Values", exports.filter(({ kind }) => kind !== "type")],
      ["Types", exports.filter(({ kind }) => kind === "type")],
    ]
      .filter(([, listed]) => listed.length > 0)
      .flatMap(([title, listed]) => [
        `## ${title}${entries.length > 1 ? ` of ${specifier}` : ""}\n`,
        ...listed.map(exportSection),
      ]),
  );
  return [`# ${manifest.name}\n\n${manifest.description}.\n`, ...sections].join("\n");
}

/** Gathers every page's closing section for R users. Links within a page are pointed back at it. */
function fromRPage() {
  const pages = ["models", "guide"].flatMap((folder) => readdirSync(site(folder)).map((file) => `${folder}/${file}`));
  const sections = pages.flatMap((path) => {
    const text = readFileSync(site(path), "utf8");
    const section = /^## Coming from R\n([^]*?)(?=^## |$(?![^]))/m.exec(text)?.[1];
    const relinked = section
      ?.replaceAll("](#", `](../${path}#`)
      .replace(/\]\((?:\.\/)?(?=[\w-]+(\.md|#|\)))/g, `](../${path.split("/")[0]}/`);
    return relinked ? `## [${/^# (.*)$/m.exec(text)[1]}](../${path})\n${relinked}` : [];
  });
  return `# Coming from R

Each function of pscl, bggum, GGUM, pumBayes, lsirm12pl, birm and BayesBinMix, and the main ones of mirt, beside its
counterpart here, and where results differ on purpose. Three things hold throughout: \`draws\` counts kept draws per chain and excludes \`warmup\`,
four chains run by default, and indices count from 0 in code while labels work everywhere.

${sections.join("\n")}`;
}

rmSync(site("reference"), { recursive: true, force: true });
rmSync(site("models/from-r.md"), { force: true });
mkdirSync(site("reference/api"), { recursive: true });
writeFileSync(
  site("reference/cli.md"),
  execFileSync(process.execPath, [join(ROOT, "apps/cli/dist/main.js"), "reference"]),
);
for (const found of readInterfaces()) writeFileSync(site(`reference/api/${found.shortName}.md`), packagePage(found));
writeFileSync(site("models/from-r.md"), fromRPage());
