// The map from unconstrained coordinates to parameters.
//
//              open, for posteriors     closed, for maxima
//   positive   exp(x)                   exp(x)
//   unit       logistic(x)              sin²(x)
//   ordered    gaps of exp(x)           gaps of x²
//   correlation  tanh(x)                tanh(x)
//
// The closed forms fold at the edge, so a guessing rate of 0 is an ordinary maximum in x, and no plateau at infinity.
import { ThetakitError } from "@thetakit/core";
import { logistic, logit } from "@thetakit/distributions";
import { type Design, type DesignItem, refreshItem } from "./design.js";
import { addCorrelationPrior } from "./population/correlation-prior.js";
import { addLogPrior } from "./priors.js";
import type { Slot } from "./slot.js";

/**
 * A difficulty's coordinate is the difficulty times this. Data pin down the intercept, discrimination × difficulty,
 * while the prior is on the difficulty itself. The factor is the root of their joint precision, and so passes from
 * the discrimination to a constant where the prior takes over, which leaves no funnel at either end.
 */
function stretchOf({ slope, slack, stretch = 1 }: Slot): number {
  return slope ? Math.sqrt(slope.values[0] * slope.values[0] + slack) : stretch;
}

function setSlot(slot: Slot, point: Float64Array, isClosed: boolean): void {
  const { constraint, offset, size, values } = slot;
  let sum = 0;
  for (let index = 0; index < size; index++) {
    const coordinate = point[offset + index];
    if (constraint === "positive") values[index] = Math.exp(coordinate);
    else if (constraint === "correlation") values[index] = Math.tanh(coordinate);
    else if (constraint === "unit")
      values[index] = isClosed ? Math.sin(coordinate) * Math.sin(coordinate) : logistic(coordinate);
    else if (constraint !== "ordered" || index === 0) sum += values[index] = coordinate;
    else values[index] = values[index - 1] + (isClosed ? coordinate * coordinate : Math.exp(coordinate));
  }
  if (constraint === "centred" && !slot.isHeld) values[size] = -sum;
}

function shrink(slot: Slot): void {
  const stretch = stretchOf(slot);
  for (let index = 0; index < slot.values.length; index++) slot.values[index] /= stretch;
}

/** Sets one item's parameters, shared ones included, from a point. */
export function setItem(design: Design, item: DesignItem, point: Float64Array): void {
  for (const slot of item.slots) setParameter(design, slot, point);
  refreshItem(item);
}

/** Sets one slot, and the discrimination on which it may depend. Its item does not learn of it. */
export function setParameter({ isClosed }: Design, slot: Slot, point: Float64Array): void {
  if (slot.slope) setSlot(slot.slope, point, isClosed);
  setSlot(slot, point, isClosed);
  if (slot.slope ?? slot.stretch) shrink(slot);
}

export function setPoint(design: Design, point: Float64Array): void {
  for (const item of design.items) setItem(design, item, point);
  for (const slot of design.population.free) setParameter(design, slot, point);
}

const RANGES = {
  real: "finite",
  positive: "above 0",
  unit: "between 0 and 1",
  correlation: "between -1 and 1",
  ordered: "rising within each item",
  centred: "such that they sum to 0",
};

/** The coordinates of the design's present values. */
export function readPoint(design: Design): Float64Array {
  const { isClosed } = design;
  const point = new Float64Array(design.size);
  for (const slot of design.slots) {
    const { name, constraint, offset, size } = slot;
    const values = slot.values.map((value) => value * stretchOf(slot));
    const coordinates = values.slice(0, size).map((value, index) => {
      if (constraint === "positive") return Math.log(value);
      if (constraint === "correlation") return Math.atanh(value);
      if (constraint === "unit") return isClosed ? Math.asin(Math.sqrt(value)) : logit(value);
      if (constraint !== "ordered" || index === 0) return value;
      return isClosed ? Math.sqrt(value - values[index - 1]) : Math.log(value - values[index - 1]);
    });
    const excess = constraint === "centred" ? values.reduce((sum, value) => sum + value, 0) : 0;
    if (!coordinates.every(Number.isFinite) || Math.abs(excess) > 1e-6) {
      const owner = slot.item < 0 ? "" : ` of "${design.items[slot.item].label}"`;
      throw new ThetakitError(
        "invalid-option",
        `Found ${slot.values.join(", ")} for "${name}"${owner}. Give values that are ${RANGES[constraint]}.`,
      );
    }
    point.set(coordinates, offset);
  }
  return point;
}

function pullBackSlot(slot: Slot, point: Float64Array, gradient: Float64Array, isClosed: boolean): void {
  const { constraint, offset, size, values, gradient: natural } = slot;
  const stretch = stretchOf(slot);
  for (let index = size - 1, above = 0; index >= 0; index--) {
    const coordinate = point[offset + index];
    let own = natural[index];
    above += own;
    if (constraint === "positive") own *= values[index];
    else if (constraint === "unit") own *= isClosed ? Math.sin(2 * coordinate) : values[index] * (1 - values[index]);
    else if (constraint === "correlation") own *= 1 - values[index] * values[index];
    else if (constraint === "centred") own -= natural[size];
    else if (constraint === "ordered")
      own = above * (index === 0 ? 1 : isClosed ? 2 * coordinate : Math.exp(coordinate));
    gradient[offset + index] += own / stretch;
  }
  natural.fill(0);
}

/** The chain rule: adds the slots' derivatives, which it clears, to the gradient in the coordinates. */
export function pullBack({ slots, isClosed }: Design, point: Float64Array, gradient: Float64Array): void {
  for (const slot of slots) {
    const { slope, values, gradient: natural } = slot;
    if (!slope) continue;
    const rate = slope.values[0] / (slope.values[0] * slope.values[0] + slot.slack);
    for (let index = 0; index < values.length; index++) slope.gradient[0] -= rate * natural[index] * values[index];
  }
  for (const slot of slots) pullBackSlot(slot, point, gradient, isClosed);
}

/** The log Jacobian of a slot's open coordinates. Its derivatives go to `gradient`, or to the slope's slot. */
function addLogJacobian(slot: Slot, point: Float64Array, gradient: Float64Array): number {
  const { constraint, offset, size, values, slope } = slot;
  let total = 0;
  for (let index = 0; index < size; index++) {
    if (constraint === "unit") {
      total += Math.log(values[index] * (1 - values[index]));
      gradient[offset + index] += 1 - 2 * values[index];
    } else if (constraint === "correlation") {
      total += Math.log(1 - values[index] * values[index]);
      gradient[offset + index] -= 2 * values[index];
    } else if (constraint === "positive" || (constraint === "ordered" && index > 0)) {
      total += point[offset + index];
      gradient[offset + index] += 1;
    }
  }
  if (!slope) return slot.stretch ? total - Math.log(slot.stretch) : total;
  const stretch = stretchOf(slot);
  slope.gradient[0] -= (size * slope.values[0]) / (stretch * stretch);
  return total - size * Math.log(stretch);
}

/**
 * Returns the log prior at the point that was last set, and adds its gradient. It is a density in the coordinates if
 * those are open, and else in the parameters themselves, as a mode is reported.
 */
export function addLogPriors(design: Design, point: Float64Array, gradient: Float64Array): number {
  let total = addCorrelationPrior(design.population);
  for (const slot of design.slots) {
    if (slot.isHeld) continue;
    total += addLogPrior(slot) + (design.isClosed ? 0 : addLogJacobian(slot, point, gradient));
  }
  pullBack(design, point, gradient);
  return total;
}
