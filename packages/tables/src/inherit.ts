// What a model's options and a fit add to the options of a reader.
import { quoteList, quoteOptions, ThetakitError } from "@thetakit/core";
import type { ReaderSettings } from "./options.js";
import { plainWord } from "./vocabulary.js";

/** Whether an option's value is that of the fit, and so may not apply to this file. */
export function isInherited(name: string, settings: ReaderSettings): boolean {
  return (name === "answers" || name === "repeats") && settings[name] === settings.fitted?.reading[name];
}

/** A word must stand for the code that it had in the fit, or everyone's answers would move up or down the scale. */
function checkAnswers(given: readonly string[], fitted: readonly string[]): void {
  const known = fitted.map(plainWord);
  const moved = given.findIndex((word, place) => ![-1, place].includes(known.indexOf(plainWord(word))));
  if (moved < 0) return;
  throw new ThetakitError(
    "invalid-option",
    `Option "answers" makes "${given[moved]}" answer ${moved + 1}, but it was answer ${known.indexOf(plainWord(given[moved])) + 1} in the fit, ` +
      `which knows ${quoteList(fitted, 11)}. Leave the option out, or fit again with ${quoteOptions({ answers: given })}.`,
  );
}

/** The settings with a model's missing codes, and with what gave the fitted cells their meaning. */
export function inherit(settings: ReaderSettings): ReaderSettings {
  const { missingCode = [], fitted, yea, nay, answers: given } = settings;
  const { missing: stored = [], answers, repeats } = fitted?.reading ?? {};
  if (given && answers) checkAnswers(given, answers);
  // A file in another coding may use one of the fit's missing codes for an answer.
  const claimed = [yea ?? [], nay ?? [], given ?? []].flat().map((code) => String(code).toLowerCase());
  const inherited = [...stored, ...[missingCode].flat().map(String)].filter(
    (code) => !claimed.includes(code.toLowerCase()),
  );
  const missing = [...new Set([...(settings.missing ?? []), ...inherited])];
  return {
    ...(answers && (yea ?? nay) === undefined && { answers }),
    ...(repeats && repeats !== "all" && { repeats }),
    ...settings,
    ...(missing.length > 0 && { missing }),
  };
}
