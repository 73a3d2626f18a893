// The CSV files of CmdStan and rstan, which have lines of comment before, among and after their rows.

/** A spreadsheet's `#N/A` or `#DIV/0!` starts a row. */
const COMMENT = /^#(?!N\/A\b|[A-Z/0]+[!?])/;

/** CmdStan writes `#   thin = 1 (Default)`, and rstan `# thin=1`. */
const SETTING = /^#\s*(\w+)\s*=\s*([^\s,;]+)/;

interface Chain {
  settings: Map<string, string>;
  rows: string[];
  /** The rows that stand before the comment that ends warm-up, if there is one. */
  adapted?: number;
}

function countWarmup({ settings, adapted }: Chain): number {
  if (adapted !== undefined) return adapted;
  // A run without adaptation may have no such comment. One with fixed parameters has no warm-up, whatever it states.
  const isSaved = /^(1|true)$/i.test(settings.get("save_warmup") ?? "");
  if (!isSaved || /^fixed_param/i.test(settings.get("algorithm") ?? settings.get("sampler_t") ?? "")) return 0;
  const iterations = Number(settings.get("num_warmup") ?? settings.get("warmup"));
  return Math.ceil(iterations / Number(settings.get("thin") ?? 1)) || 0;
}

/**
 * The header and the draws after warm-up, and for each row of the file whether it is warm-up. Chains may follow one
 * another, each under its own header. Undefined for a text without comments.
 */
export function readStanText(text: string): { text: string; isWarmup: boolean[] } | undefined {
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim() !== "");
  if (!lines.some((line) => COMMENT.test(line))) return undefined;
  const plain = lines.filter((line) => !COMMENT.test(line));
  // A title or a sep= line above the header is left for the reader of tables.
  const top = plain.slice(
    0,
    Math.max(
      0,
      plain.findIndex((line) => line.includes("lp__")),
    ) + 1,
  );
  const header = top.at(-1);
  const chains: Chain[] = [];
  let settings = new Map<string, string>();
  for (const line of lines) {
    const chain = chains.at(-1);
    if (line === header) {
      chains.push({ settings, rows: [] });
      settings = new Map();
    } else if (!COMMENT.test(line)) chain?.rows.push(line);
    else if (chain && /^#\s*Adaptation terminated/i.test(line)) chain.adapted ??= chain.rows.length;
    else {
      const setting = SETTING.exec(line);
      if (setting) settings.set(setting[1], setting[2]);
    }
  }
  const counts = chains.map(countWarmup);
  return {
    text: [...top, ...chains.flatMap(({ rows }, place) => rows.slice(counts[place])), ""].join("\n"),
    isWarmup: chains.flatMap(({ rows }, place) => rows.map((_, row) => row < counts[place])),
  };
}
