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

export interface Palette {
  groups: string[];
  colourOf: (mark: { group?: string }) => string;
}

export function distinct<Value>(values: readonly (Value | undefined)[]): Value[] {
  return [...new Set(values)].filter((value) => value !== undefined);
}

export function paletteOf(marks: readonly { group?: string }[]): Palette {
  const groups = distinct(marks.map(({ group }) => group)).sort((one, other) =>
    one.localeCompare(other, "en", { numeric: true }),
  );
  const partyColour = (group: string): string | undefined => PARTIES.find(([name]) => name.test(group))?.[1];
  const isPartisan = distinct(groups.map(partyColour)).length === PARTIES.length;
  const free = isPartisan ? COLOURS.slice(PARTIES.length) : COLOURS;
  let used = 0;
  const colours = new Map(
    groups.map((group) => [group, (isPartisan ? partyColour(group) : undefined) ?? free[used++ % free.length]]),
  );
  const plain = groups.length > 0 ? FAINT : BLUE;
  return { groups, colourOf: ({ group }) => (group === undefined ? plain : (colours.get(group) ?? plain)) };
}

export const MOST_COLOURS = COLOURS.length;
