// The likelihood of the answers at known abilities, with no grid.
import { itemLogProbability } from "@thetakit/items";
import type { CodedAnswers } from "../data.js";
import type { Design } from "../design.js";

export class CellLikelihood {
  private readonly scratch: Float64Array[];

  /** It reads the design's parameters and `abilities`, which run person by person, as they are at each call. */
  constructor(
    private readonly design: Design,
    private readonly data: CodedAnswers,
    private readonly abilities: Float64Array,
  ) {
    this.scratch = design.items.map(({ categories }) => new Float64Array(categories));
  }

  ofCell(person: number, cell: number): number {
    const { observed, lowestCodes } = this.data;
    const place = observed.columns[cell];
    const item = this.design.items[place];
    const ability = this.abilities[person * this.design.population.traits + item.trait];
    return itemLogProbability(item, ability, observed.answers[cell] - lowestCodes[place], this.scratch[place]);
  }

  /** Adds a person's cells to `total`. */
  ofPerson(person: number, total = 0): number {
    const { starts } = this.data.observed;
    for (let cell = starts[person]; cell < starts[person + 1]; cell++) total += this.ofCell(person, cell);
    return total;
  }

  total(): number {
    let total = 0;
    for (let person = 0; person < this.data.observed.people.length; person++) total = this.ofPerson(person, total);
    return total;
  }
}
