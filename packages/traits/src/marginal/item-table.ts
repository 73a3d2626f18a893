// One item's family, evaluated along a grid.
import { ThetakitError } from "@thetakit/core";
import type { Item } from "@thetakit/items";
import type { DesignItem } from "../design.js";

/** An item whose table is filled again whenever the values of its slots change. */
export interface TabledItem extends Item {
  label: string;
  slots: readonly { values: Float64Array }[];
}

/** Within these sizes no sensible formula overflows, so a bad probability is the formula's fault. */
const PLAIN_PARAMETER = 5;
const PLAIN_TRAIT = 6.5;
const SUM_TOLERANCE = 1e-6;

export function describeItem({ family, label, parameters }: TabledItem): string {
  const show = (value: number): number => Number(value.toPrecision(4));
  const values = Object.entries(parameters).map(
    ([name, own]) => `${name} ${Array.from(typeof own === "number" ? [own] : own, show).join(", ")}`,
  );
  return `The family "${family.name}", for the item "${label}" with ${values.join("; ")},`;
}

export class ItemTable<Own extends TabledItem = DesignItem> {
  /** Whether `values` are log probabilities. */
  readonly inLogs: boolean;
  /** Node by node, and within a node by answer. */
  values = new Float64Array(0);
  steepness = 0;
  /** How often the values have been worked out. */
  fillings = 0;
  /** What the family wrote last. */
  readonly out: Float64Array;
  private readonly last: Float64Array;
  /** What `values` were filled for. Differences move one item at a time, so most tables stay as they are. */
  private filledTraits?: Float64Array;
  private readonly filledParameters: Float64Array[];

  constructor(
    readonly item: Own,
    /** The categories or counts that are tabulated. */
    readonly answers: Int32Array,
  ) {
    this.inLogs = !item.family.probabilities;
    this.out = new Float64Array(answers.length);
    this.last = new Float64Array(answers.length);
    this.filledParameters = item.slots.map(({ values }) => values.slice());
  }

  evaluate(trait: number): Float64Array {
    const { family, parameters } = this.item;
    if (family.probabilities) family.probabilities(trait, parameters, this.out);
    else if (family.logProbabilities) family.logProbabilities(trait, parameters, this.out);
    else family.countLogProbabilities?.(trait, parameters, this.answers, this.out);
    return this.out;
  }

  /** Returns false where the parameters are so extreme that the formula breaks down. */
  fill(traits: Float64Array): boolean {
    if (!this.noteParameters() && traits === this.filledTraits) return true;
    this.filledTraits = undefined;
    this.fillings++;
    const { out, last, inLogs } = this;
    if (this.values.length < traits.length * out.length) this.values = new Float64Array(traits.length * out.length);
    const { values } = this;
    const isPartial = this.item.family.countLogProbabilities !== undefined;
    let steepness = 0;
    for (let node = 0, at = 0; node < traits.length; node++) {
      this.evaluate(traits[node]);
      let total = 0;
      for (let place = 0; place < out.length; place++) {
        const value = (values[at++] = out[place]);
        const chance = !inLogs ? value : value < -20 ? 0 : Math.exp(value);
        total += chance < -SUM_TOLERANCE ? NaN : chance;
        if (node > 0 && Math.abs(chance - last[place]) > steepness) steepness = Math.abs(chance - last[place]);
        last[place] = chance;
      }
      if (!(total < 1 + SUM_TOLERANCE && (isPartial || total > 1 - SUM_TOLERANCE))) return this.refuse(traits[node]);
    }
    this.steepness = steepness;
    this.filledTraits = traits;
    return true;
  }

  /** Returns whether any has changed since the last call. */
  private noteParameters(): boolean {
    let hasChanged = false;
    for (let place = 0; place < this.filledParameters.length; place++) {
      const known = this.filledParameters[place];
      const { values } = this.item.slots[place];
      for (let index = 0; index < values.length; index++) {
        hasChanged ||= known[index] !== values[index];
        known[index] = values[index];
      }
    }
    return hasChanged;
  }

  private refuse(trait: number): false {
    const isPlain = this.item.slots.every(({ values }) => values.every((value) => Math.abs(value) <= PLAIN_PARAMETER));
    if (isPlain && Math.abs(trait) <= PLAIN_TRAIT) throw this.fault(trait);
    return false;
  }

  /** The error for what the family wrote last. */
  fault(trait: number): ThetakitError {
    const chances = Array.from(this.out, (value) => (this.inLogs ? Math.exp(value) : value));
    const shown = chances.slice(0, 12).map((chance) => Number(chance.toPrecision(7)));
    const total = Number(chances.reduce((sum, chance) => sum + chance, 0).toPrecision(7));
    return new ThetakitError(
      "numerical-failure",
      `${describeItem(this.item)} gives the probabilities ${shown.join(", ")} at the trait ${Number(trait.toPrecision(4))}, which sum to ${total}. ` +
        `Each must be a number from 0 to 1, and all of an item's categories must sum to 1. Mend the formula, or its parameters' constraints.`,
    );
  }
}
