// The report's style and script. Both are fixed text: nothing of the user's goes into them.

export const STYLE = `
:root { color-scheme: light; font: 16px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff; }
body { max-width: 760px; margin: 0 auto; padding: 24px 16px 64px; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0; }
h2 { font-size: 1.25rem; margin: 2.2rem 0 0.6rem; padding-bottom: 0.2rem; border-bottom: 1px solid #d9dee3; }
h3 { font-size: 1rem; margin: 0; }
p, ul { margin: 0.4rem 0; }
ul { padding-left: 1.2rem; }
.quiet { color: #52606d; font-size: 0.9rem; }
.verdict { margin: 1rem 0; padding: 0.7rem 1rem; border-left: 5px solid #009e73; background: #edf8f4; }
.verdict.bad, .verdict.warnings { border-color: #d55e00; background: #fdf3ec; }
.verdict h2 { margin: 0; border: 0; padding: 0; }
figure { margin: 1.6rem 0; }
figure > div { max-height: 1400px; overflow-y: auto; }
svg { display: block; width: 100%; height: auto; }
svg text { white-space: pre; }
.narrow { display: none; }
@media (max-width: 560px) { .wide { display: none; } .narrow { display: block; } }
pre { padding: 0.7rem; background: #f3f5f7; white-space: pre-wrap; font-size: 0.85rem; }
pre.table { white-space: pre; overflow-x: auto; font-size: 0.8rem; }
summary { cursor: pointer; }
code { display: inline-block; }
input, select { font: inherit; padding: 0.25rem 0.5rem; margin: 0 0.4rem 0.4rem 0; max-width: 100%; box-sizing: border-box; }
.scroll { max-height: 70vh; overflow: auto; }
table { border-collapse: collapse; width: 100%; font-size: 0.82rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.4rem; text-align: right; white-space: nowrap; }
td:nth-child(2) { white-space: normal; min-width: min(11rem, 30vw); }
.text { text-align: left; }
th { position: sticky; top: 0; background: #f3f5f7; }
th button { all: unset; cursor: pointer; }
th button:focus-visible { outline: 2px solid #0072b2; }
th[aria-sort="ascending"] button::after { content: " ▲"; }
th[aria-sort="descending"] button::after { content: " ▼"; }
tbody tr:nth-child(even) { background: #fafbfc; }
td.poor { color: #a34700; font-weight: 600; }
`;

/** Rows come from the JSON in `#rows`, and only those in view become elements, so a large fit stays quick. */
export const SCRIPT = `
const { columns, rows } = JSON.parse(document.getElementById("rows").textContent);
const [search, parameter, body, status, more] = ["search", "parameter", "body", "status", "more"].map((id) => document.getElementById(id));
const headers = [...document.querySelectorAll("#estimates th")];
let shown = 200;

function format(value, { decimals }) {
  if (value === null || typeof value !== "number" || decimals === undefined) return value ?? "";
  return value !== 0 && (Math.abs(value) < 0.001 || Math.abs(value) >= 1e7) ? value.toExponential(1) : value.toFixed(decimals);
}

function show() {
  const words = search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const textOf = (row) => row.filter((cell) => typeof cell === "string").join(" ").toLowerCase();
  const found = rows.filter((row) => (!parameter.value || row[0] === parameter.value) && words.every((word) => textOf(row).includes(word)));
  const used = columns.map((_, place) => found.length === 0 || found.some((row) => row[place] !== null));
  headers.forEach((header, place) => (header.hidden = !used[place]));
  body.replaceChildren();
  for (const row of found.slice(0, shown)) {
    const line = body.insertRow();
    columns.forEach((column, place) => {
      if (!used[place]) return;
      const cell = line.insertCell();
      const value = row[place];
      cell.textContent = format(value, column);
      cell.className = column.text ? "text" : value !== null && (value > column.most || value < column.least) ? "poor" : "";
    });
  }
  status.textContent = Math.min(shown, found.length) + " of " + found.length + " rows.";
  more.hidden = found.length <= shown;
}

headers.forEach((header, place) => header.addEventListener("click", () => {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of headers) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const order = (one, other) => typeof one === "number" ? one - other : String(one).localeCompare(other, undefined, { numeric: true });
  rows.sort(({ [place]: one }, { [place]: other }) => one === null || other === null ? (one === null) - (other === null) : sign * order(one, other));
  show();
}));
more.addEventListener("click", () => { shown *= 5; show(); });
search.addEventListener("input", show);
parameter.addEventListener("change", show);
show();
`;
