import type { Figure } from "@thetakit/core";
import type { Palette } from "./palette.js";

export type FigureOf<Kind extends Figure["kind"]> = Extract<Figure, { kind: Kind }>;

/** What the drawing of one panel is told. */
export interface Panel {
  name: string | undefined;
  width: number;
  /** Whether it is one of several. */
  isSmall: boolean;
  palette: Palette;
  maxLabels?: number;
}

export const FONT_SIZE = 11;

/** There is no font engine in Node, so widths are estimated, generously. Capitals and East Asian scripts are wider. */
export function textWidth(text: string, size = FONT_SIZE): number {
  let width = 0;
  for (const character of text)
    width +=
      character > "\u2e7f" ? 1 : /[A-Zmw%&]/.test(character) ? 0.72 : /[ ijl.,()'-]/.test(character) ? 0.36 : 0.6;
  return width * size;
}

export function widest(texts: readonly string[], size = FONT_SIZE): number {
  return texts.reduce((most, text) => Math.max(most, textWidth(text, size)), 0);
}

export function shorten(text: string, width: number, size = FONT_SIZE): string {
  if (textWidth(text, size) <= width) return text;
  let kept = "";
  for (const character of text) {
    if (textWidth(`${kept}${character}…`, size) > width) break;
    kept += character;
  }
  return `${kept}…`;
}

export function within<Mark extends { panel?: string }>(marks: readonly Mark[] | undefined, { name }: Panel): Mark[] {
  return (marks ?? []).filter(({ panel }) => panel === undefined || panel === name);
}

/** The range of the finite values, widened by a share of itself on each side. */
export function extent(values: readonly (number | undefined)[], padding = 0): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== undefined && Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [0, 1];
  const margin = high > low ? padding * (high - low) : 0.5;
  return [low - margin, high + margin];
}

/** At most `most` of the values, evenly spaced, with both ends. */
export function spaced<Value>(values: readonly Value[], most: number): Value[] {
  const count = Math.max(2, Math.floor(most));
  if (values.length <= count) return [...values];
  return Array.from({ length: count }, (_, place) => values[Math.round((place * (values.length - 1)) / (count - 1))]);
}

/** Plain digits, so that a year does not get a thousands separator. */
export function formatTick(value: number): string {
  const rounded = Number(value.toPrecision(10));
  const text =
    Math.abs(rounded) >= 1e6 || (rounded !== 0 && Math.abs(rounded) < 1e-4) ? rounded.toExponential() : String(rounded);
  return text.replace(/^-/, "−");
}

export function panelHeight({ width, isSmall }: Panel): number {
  return Math.round(isSmall ? Math.max(140, Math.min(200, 0.62 * width)) : Math.max(260, 0.55 * width));
}

/** Room for the numbers on a vertical axis. */
export function axisMargin([low, high]: [number, number]): number {
  const decimals = Math.max(0, Math.min(5, Math.ceil(-Math.log10((high - low) / 8))));
  return 14 + widest([low, high].map((value) => value.toFixed(decimals)));
}
