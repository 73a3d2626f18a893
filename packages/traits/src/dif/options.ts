import { type GivenOptions, option } from "@thetakit/core";

export const difOptionSchema = {
  by: option.text("The column of the people's details whose groups are compared. Default: the fit's group."),
  anchors: option.texts("The items that are taken to be fair. Default: those that purification leaves."),
  referenceGroup: option.text("The group with which the others are compared. Default: the first."),
  adjust: option.choice(
    "How to allow for the number of tests: by the false discovery rate, by Holm's rule, or not at all.",
    ["fdr", "holm", "none"],
    { default: "fdr" },
  ),
  alpha: option.number("An item is flagged where its adjusted p-value is below this.", {
    above: 0,
    below: 1,
    default: 0.1,
  }),
};

export type DifOptions = GivenOptions<typeof difOptionSchema>;

/** Only `by` asks for the figure, as a report must not wait for the tests. */
export const difFigureOptions = {
  ...difOptionSchema,
  by: option.text("Adds the figure dif: the items' curves in the groups of this column of the people's details."),
};
