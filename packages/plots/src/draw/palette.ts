import { option, parseOptions } from "@thetakit/core";

// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Yellow is too faint on white.
const BLUE = "#0072b2";
const VERMILION = "#d55e00";
const GREEN = "#009e73";
const COLOURS = [BLUE, VERMILION, GREEN, "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c"];

export const INK = "#1f2933";
export const FAINT = "#7b8794";
export const ACCENT = VERMILION;

// Readers expect the two American parties in their own colours, whichever comes first.
const PARTIES: [RegExp, string][] = [
  [/^(D|Dem|Democrat|Democratic|democrat)$/, BLUE],
  [/^(R|Rep|Republican|republican)$/, VERMILION],
];

export const PALETTES = {
  "okabe-ito": ["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#000000"],
  tango: ["#cc0000", "#75507b", "#73d216", "#f57900", "#3465a4", "#555753"],
};

/** A palette's name, or a list of colours in which a palette's name stands for all of its own. */
export type Colours = keyof typeof PALETTES | readonly string[];

export const DASHES = { solid: "none", dashed: "6 3", dotted: "1.5 3", "dot-dash": "1.5 3 6 3", "long-dash": "12 4" };

/** The first `count` colours of a palette, which repeat when they run out. */
export function paletteColours(palette: keyof typeof PALETTES, count: number): string[] {
  const schema = {
    palette: option.choice("The palette.", Object.keys(PALETTES), { default: "okabe-ito" }),
    count: option.integer("How many colours.", { min: 0, max: 10_000, default: 8 }),
  };
  const checked = parseOptions(schema, { palette, count });
  const colours = listColours([checked.palette]);
  return Array.from({ length: checked.count }, (_, place) => colours[place % colours.length]);
}

function listColours(colours: Colours): string[] {
  return [colours]
    .flat()
    .flatMap((entry) => (Object.hasOwn(PALETTES, entry) ? PALETTES[entry as keyof typeof PALETTES] : entry));
}

/** What a caller chose in place of the defaults. */
export interface Style {
  colours?: Colours;
  dashes?: readonly (keyof typeof DASHES)[];
}

export interface Palette {
  groups: string[];
  style: Style;
  colourOf: (mark: { group?: string }) => string;
  /** A `stroke-dasharray`, where the caller chose any. */
  dashOf: (mark: { group?: string }) => string | undefined;
}

export function distinct<Value>(values: readonly (Value | undefined)[]): Value[] {
  return [...new Set(values)].filter((value) => value !== undefined);
}

export function paletteOf(marks: readonly { group?: string }[], style: Style = {}): Palette {
  const groups = distinct(marks.map(({ group }) => group)).sort((one, other) =>
    one.localeCompare(other, "en", { numeric: true }),
  );
  const partyColour = (group: string): string | undefined => PARTIES.find(([name]) => name.test(group))?.[1];
  const own = style.colours && listColours(style.colours);
  const isPartisan = !own && distinct(groups.map(partyColour)).length === PARTIES.length;
  const free = own ?? (isPartisan ? COLOURS.slice(PARTIES.length) : COLOURS);
  let used = 0;
  const colours = new Map(
    groups.map((group) => [group, (isPartisan ? partyColour(group) : undefined) ?? free[used++ % free.length]]),
  );
  const plain = groups.length > 0 ? FAINT : free[0];
  const { dashes } = style;
  return {
    groups,
    style,
    colourOf: ({ group }) => (group === undefined ? plain : (colours.get(group) ?? plain)),
    dashOf: ({ group }) => dashes && DASHES[dashes[Math.max(0, groups.indexOf(group ?? "")) % dashes.length]],
  };
}

export const MOST_COLOURS = COLOURS.length;
