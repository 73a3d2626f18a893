import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitepress";
import { BUILT_INS } from "../../cli/src/built-ins.ts";

/** A page under the title of its first heading. */
function page(path) {
  const title = /^# (.*)$/m.exec(readFileSync(new URL(`../${path}.md`, import.meta.url), "utf8"))[1];
  return { text: title.replaceAll("`", ""), link: `/${path}` };
}

const pagesIn = (folder) =>
  readdirSync(new URL(`../${folder}`, import.meta.url)).map((file) => `${folder}/${file.replace(/\.md$/, "")}`);
const guide = (...names) => names.map((name) => page(`guide/${name}`));

const choosing = readFileSync(new URL("../guide/choosing.md", import.meta.url), "utf8");
const placeOf = (name) => choosing.indexOf(`/models/${name}.md`);
/** In the order of the guide to choosing one. Seats and votes has a page but is no plug-in. */
const MODELS = [...new Set(BUILT_INS.map((model) => model.page)), "seats-votes"].sort(
  (one, other) => placeOf(one) - placeOf(other),
);

export default defineConfig({
  title: "thetakit",
  description: "Ideal points, attitudes, abilities and clusters from votes and questionnaires",
  base: process.env.DOCS_BASE ?? "/",
  head: [["link", { rel: "icon", href: "data:," }]],
  markdown: { math: true },
  vite: { worker: { format: "es" }, build: { target: "es2022", chunkSizeWarningLimit: 1500 } },
  themeConfig: {
    search: { provider: "local" },
    outline: [2, 3],
    nav: [
      { text: "Guide", link: "/guide/getting-started" },
      { text: "Models", link: "/guide/choosing" },
      { text: "Playground", link: "/playground" },
      { text: "Reference", link: "/reference/cli" },
    ],
    sidebar: [
      {
        text: "Start",
        items: [
          ...guide("getting-started", "choosing", "data", "rollcalls"),
          page("models/from-r"),
          ...guide("installing"),
        ],
      },
      {
        text: "Models",
        items: MODELS.map((name) => page(`models/${name}`)),
      },
      {
        text: "Working with fits",
        items: guide(
          "diagnostics",
          "judging-a-scale",
          "banks",
          "scoring-app",
          "populations",
          "scores",
          "files",
          "long-runs",
          "label-switching",
          "adding-a-model",
        ),
      },
      { text: "How we know", items: guide("benchmarks", "calibration", "design") },
      { text: "Reference", collapsed: true, items: ["reference/cli", ...pagesIn("reference/api")].map(page) },
    ],
  },
});
