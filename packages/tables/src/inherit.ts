// What a model's options and a fit add to the options of a reader.
import type { ReaderSettings } from "./options.js";

/** Whether an option's value is that of the fit, and so may not apply to this file. */
export function isInherited(name: string, settings: ReaderSettings): boolean {
  return (name === "answers" || name === "repeats") && settings[name] === settings.fitted?.reading[name];
}

/** The settings with a model's missing codes, and with what gave the fitted cells their meaning. */
export function inherit(settings: ReaderSettings): ReaderSettings {
  const { missingCode = [], fitted, yea, nay, answers: given } = settings;
  const { missing: stored = [], answers, repeats } = fitted?.reading ?? {};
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
