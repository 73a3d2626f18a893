import type { Design } from "../design.js";

/**
 * The part of a design that bears on one trait, given everyone's other traits: that scale's items, and its effects,
 * means, SDs and correlations. It takes over the slots of `whole`, which can then only load and store values.
 */
export function takeScale(whole: Design, trait: number, abilities: Float64Array): Design {
  const items = whole.items.filter((item) => item.trait === trait);
  const slots = whole.slots.filter(({ traits }) => traits.includes(trait));
  const places = new Map(items.map((item, place) => [whole.items.indexOf(item), place]));
  const blocks = Array.from({ length: items.length + 1 }, () => ({ offset: 0, size: 0 }));
  let size = 0;
  for (const slot of slots) {
    slot.item = places.get(slot.item) ?? -1;
    slot.offset = size;
    size += slot.size;
    (blocks.at(slot.item) as { size: number }).size += slot.size;
  }
  for (let place = 1; place < blocks.length; place++)
    blocks[place].offset = blocks[place - 1].offset + blocks[place - 1].size;
  const population = { ...whole.population, free: whole.population.free.filter((slot) => slots.includes(slot)) };
  const abilitySd = population.sds[trait];
  return { ...whole, items, slots, size, blocks, population, abilitySd, given: { trait, abilities } };
}
