import { type GivenOptions, option } from "@thetakit/core";
import { type Colours, DASHES, PALETTES } from "./draw/palette.js";

/** Nothing else can reach an SVG attribute, so a figure never refers to anything outside itself. */
const COLOUR = /^(#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|[a-z]+)$/i;

const isListOf = (value: unknown, isEntry: (entry: string) => boolean): boolean =>
  Array.isArray(value) && value.length > 0 && value.every((entry) => typeof entry === "string" && isEntry(entry));
const isPalette = (name: unknown): boolean => typeof name === "string" && Object.hasOwn(PALETTES, name);

/** How a figure is drawn. */
export const plotOptionSchema = {
  width: option.number("The width in pixels.", { min: 120, max: 20_000, default: 720 }),
  heading: option.boolean("Draw the title and the caption.", { default: true }),
  colours: option.custom<Colours>("The groups' colours, in the legend's order: a list, or okabe-ito or tango.", {
    expects: `"okabe-ito", "tango", or a list of colours such as "#cc0000" or "teal"`,
    accepts: (value) => isPalette(value) || isListOf(value, (entry) => COLOUR.test(entry) || isPalette(entry)),
    flag: "texts",
  }),
  dashes: option.custom<readonly (keyof typeof DASHES)[]>(
    `The groups' kinds of line, in the legend's order: ${Object.keys(DASHES).join(", ")}.`,
    {
      expects: `a list of any of ${Object.keys(DASHES).join(", ")}`,
      accepts: (value) => isListOf(value, (entry) => Object.hasOwn(DASHES, entry)),
      flag: "texts",
    },
  ),
  legend: option.choice("Where the legend goes.", ["top", "bottom", "none"], { default: "top" }),
  columns: option.integer("Panels side by side. Default: as many as fit.", { min: 1, max: 12 }),
  maxLabels: option.integer(
    "The most rows of intervals to name, evenly spaced. Default: all up to 600, and 50 beyond.",
    { min: 2 },
  ),
};
export type PlotOptions = GivenOptions<typeof plotOptionSchema>;
