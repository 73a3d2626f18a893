// The libraries speak of options, such as "maxDraws"; a user of the command line knows them as flags.
import type { quoteOptions } from "@thetakit/core";

const flags = new Map<string, string>();

export function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z0-9])[A-Z]/g, "-$&").toLowerCase();
}

/** From now on, messages show the option `name` as this flag. */
export function learnFlag(name: string, flag = `--${kebabCase(name)}`): void {
  flags.set(name, flag);
}

const NAMES = String.raw`"\w+"(?:(?:,| and| or|, and|, or) "\w+")*`;
const CALLED_OPTIONS = new RegExp(String.raw`\b(?:the )?options? (${NAMES})`, "gi");
const ADVICE = "set|raise|lower|give|use|add|try|with|without|so|parameters in|leave out";
const AFTER_ADVICE = new RegExp(String.raw`\b(${ADVICE}) (${NAMES})`, "gi");
const AS_SUBJECT = /(?<=^(?:Error: )?)[a-z]\w*(?=: )/;
/** Not within a list of choices, where it would be the name of a parameter. */
const CAMEL_CASE = /(?<=^|\s)(?<!(?:",|one of|from) )("?)([a-z]+[A-Z]\w*)\1(?=$|[\s,:;]|\.(?:\s|$))/g;

function replaceNames(whole: string, list: string, before: string): string {
  const isKnown = [...list.matchAll(/"(\w+)"/g)].every(([, name]) => flags.has(name));
  return isKnown ? before + list.replace(/"(\w+)"/g, (_, name: string) => flags.get(name) ?? name) : whole;
}

const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const SCALAR = String.raw`(?:${TEXT}|-?\d[\d.e+-]*|true|false)`;
const SETTING = String.raw`(\w+): (${SCALAR}|\[${SCALAR}(?:,${SCALAR})*\])`;
/** What `quoteOptions` writes. */
const QUOTED_OPTIONS = new RegExp(String.raw`\{ ${SETTING}(?:, ${SETTING})* \}`, "g");

export type Settings = Parameters<typeof quoteOptions>[0];

function asFlag([name, value]: [string, Settings[string]]): string {
  const flag = flags.get(name) ?? `--${kebabCase(name)}`;
  if (typeof value === "boolean") return value ? flag : flag.replace("--", "--no-");
  const text = typeof value === "object" ? value.map((entry) => String(entry).replaceAll(",", "\\,")).join(",") : value;
  return `${flag} ${shellWord(String(text))}`;
}

/** The first options that a message quotes. */
export function advisedOptions(message: string): Settings | undefined {
  const settings = message.match(QUOTED_OPTIONS)?.[0].matchAll(new RegExp(SETTING, "g"));
  return (
    settings &&
    Object.fromEntries(Array.from(settings, ([, name, value]) => [name, JSON.parse(value) as Settings[string]]))
  );
}

function asFlags(quoted: string): string {
  return Object.entries(advisedOptions(quoted) ?? {})
    .map(asFlag)
    .join(" ");
}

/** A plain word in quotes may be the user's own label, so it counts as an option only where the sentence says so. */
export function inFlagTerms(message: string): string {
  return message
    .replace(QUOTED_OPTIONS, asFlags)
    .replace("Fit a model of continuous answers", "Fit the model lsirm")
    .replace(CALLED_OPTIONS, (whole, list: string) => replaceNames(whole, list, ""))
    .replace(AFTER_ADVICE, (whole, verb: string, list: string) => replaceNames(whole, list, `${verb} `))
    .replace(AS_SUBJECT, (name) => flags.get(name) ?? name)
    .replace(CAMEL_CASE, (whole, _, name: string) => flags.get(name) ?? whole);
}

export function hidePasswords(text: string): string {
  return text.replace(/\b(rediss?:\/\/)\S*@/gi, "$1***@");
}

/** Control characters in a label or a file must not reach a terminal, which would obey them. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\uFFFD");
}

/** A word as a POSIX shell would need it. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString("en-US")} ${number === 1 ? one : many}`;
}
