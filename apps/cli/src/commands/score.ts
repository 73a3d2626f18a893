import { existsSync } from "node:fs";
import { join } from "node:path";
import { findGaps, quoteList, type SparseResponses, toSparse, toTable } from "@thetakit/core";
import { bankScoreOptions, scoreByBank } from "@thetakit/traits";
import { findBankFile, openBank, readingForBank } from "../banks.js";
import { type Call, defineCommand } from "../command.js";
import { usageError } from "../failure.js";
import { checkFile, deliverTable } from "../files.js";
import { readData } from "../input.js";
import { outputCommand, spokenJournal, type tableFlags } from "../outputs.js";
import { note, warn } from "../terminal.js";

const ofFit = outputCommand("score", "Place new people on the scale of a saved fit or an item bank, as CSV.", {
  "[data]": "Their responses. Items are matched by label",
});

async function scoreFromBank({ operands: [path, ...sources], flags, groups }: Call<typeof tableFlags>): Promise<void> {
  checkFile(flags);
  const bank = await openBank(path, flags.model);
  if (sources.length === 0) throw usageError(`"score" needs new data. Name a file after the bank.`);
  const data = (await readData(sources, readingForBank(bank), groups)) as SparseResponses;
  for (const message of [...(bank.stored.notes ?? []), ...(data.notes ?? [])]) note(message);
  warn([...(data.warnings ?? []), ...findGaps(toSparse(data)).filter(({ code }) => code === "empty-person")]);
  for (const dropped of data.dropped ?? []) spokenJournal.drop(dropped);
  const scales = [...bank.populations.keys()].map((scale) => scale ?? "");
  if (scales.length > 1) note(`The index counts the scales ${quoteList(scales, Infinity)}.`);
  await deliverTable(toTable(scoreByBank(bank, data, groups.output)), flags);
}

export const score = defineCommand({
  ...ofFit,
  operands: { ...ofFit.operands, "<fit>": "A fit folder, or a bank.json" },
  async findGroups(preview) {
    // Some of the words may be the values of flags.
    const { operands } = preview;
    if (operands.some((word) => existsSync(join(word, "fit.json"))) || !operands.some(findBankFile))
      return ofFit.findGroups?.(preview);
    return [{ key: "output", title: "Flags of score for a bank", options: bankScoreOptions }, ...(ofFit.groups ?? [])];
  },
  run: (call) => (findBankFile(call.operands[0]) === undefined ? ofFit.run(call) : scoreFromBank(call)),
});
