// Between items and their stored form.
import { foldWord } from "@thetakit/core";
import {
  type Item,
  type ItemFamily,
  itemProbabilities,
  loadBank,
  type StoredBank,
  type StoredItem,
} from "@thetakit/items";

const TRAITS = [-3, -1.1, 0.2, 1.3, 3];
const SAME_CHANCE = 1e-9;

export function createBank(items: readonly StoredItem[], rest: Partial<StoredBank> = {}): StoredBank {
  return { format: "thetakit-bank", version: 1, ...rest, items };
}

export function storeParameters({ parameters }: Pick<Item, "parameters">): StoredItem["parameters"] {
  return Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => [name, typeof value === "number" ? value : [...value]]),
  );
}

/** Whether two items have the same curves, where `move` leads from the first one's scale to the second one's. */
export function haveSameCurves(one: Item, other: Item, move = (trait: number): number => trait): boolean {
  if (!one.family.countLogProbabilities !== !other.family.countLogProbabilities) return false;
  return TRAITS.every((trait) => {
    const chances = itemProbabilities(other, move(trait));
    return itemProbabilities(one, trait).every(
      (chance, category) => Math.abs(chance - chances[category]) < SAME_CHANCE,
    );
  });
}

/** Whether two keys have the same right answers, whatever their case or order. */
export function isSameKey(...keys: (readonly (string | number)[] | undefined)[]): boolean {
  const [one, other] = keys.map((key) =>
    key
      ?.map((answer) => foldWord(String(answer)))
      .sort()
      .join("\n"),
  );
  return one === other;
}

/** The lowest code of a stored item whose loaded form has so many categories. */
export const lowestCodeOf = ({ lowestCode }: StoredItem, categories: number): number =>
  lowestCode ?? Number(categories > 2);

function isLoadable(item: StoredItem, family: ItemFamily): boolean {
  try {
    return loadBank(createBank([item]), { families: [family] }).items.size > 0;
  } catch {
    return false;
  }
}

/** A plug-in family that has a standard one's name, and not its curves, must not pass for that one. */
export function storedName(item: Item): string {
  const { name } = item.family;
  const stored = { label: "", family: name, categories: item.categories, parameters: storeParameters(item) };
  try {
    const [standard] = loadBank(createBank([stored])).items.values();
    return haveSameCurves(item, standard) ? name : `own:${name}`;
  } catch {
    // Either no standard family has this name, and the item's own is then found by it, or that one is another.
    return isLoadable(stored, item.family) ? name : `own:${name}`;
  }
}

/** JSON with a line for each field and each item. */
export function formatBank({ items, ...rest }: StoredBank): string {
  const fields = Object.entries(rest as Record<string, unknown>)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `  ${JSON.stringify(name)}: ${JSON.stringify(value)},\n`);
  return `{\n${fields.join("")}  "items": [\n${items.map((item) => `    ${JSON.stringify(item)}`).join(",\n")}\n  ]\n}\n`;
}

export const familiesIn = (items: readonly Item[]): ItemFamily[] => [...new Set(items.map(({ family }) => family))];
