import { option } from "@thetakit/core";
import { formatBank, linkBanks, linkOptions } from "@thetakit/traits";
import { openBank } from "../banks.js";
import { defineCommand } from "../command.js";
import { checkFile, deliver } from "../files.js";
import { forceFlag, modelFileFlag } from "../flags.js";
import { print, printJson } from "../terminal.js";
import { formatColumns } from "../text-table.js";

export const link = defineCommand({
  name: "link",
  description: "Put one item bank on the scale of another, by the items that they share.",
  operands: { "<bank>": "The bank to move", "<target>": "The bank whose scale is kept" },
  flags: {
    ...linkOptions,
    out: option.text("Write the moved bank to this file."),
    force: forceFlag,
    model: modelFileFlag,
  },
  async run({ operands, flags }) {
    checkFile(flags);
    const [own, target] = [await openBank(operands[0], flags.model), await openBank(operands[1], flags.model)];
    const { method } = flags;
    const { bank, slope, intercept, anchors } = linkBanks(own, target, { method, anchors: flags.anchors });
    if (flags.out !== undefined) await deliver([formatBank(bank)], flags);
    if (flags.json) return printJson({ method, slope, intercept, anchors });
    const gaps = formatColumns([
      { name: "item", values: anchors.map(({ label }) => label) },
      { name: "gap", values: anchors.map(({ gap }) => gap.toFixed(3)) },
    ]);
    const meaning = "A gap is the root mean square difference of an item's two expected answers, after linking.";
    return print([bank.notes?.at(-1), "", gaps, "", meaning].join("\n"));
  },
});
