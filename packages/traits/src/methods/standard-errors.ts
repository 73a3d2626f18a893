// From the curvature at a maximum to each parameter's standard error, and to the parameters that have none.
import { logistic, logit, normalQuantile } from "@thetakit/distributions";
import { elementName, type ParameterEstimates } from "@thetakit/posterior";
import { setParameter } from "../coordinates.js";
import type { Design } from "../design.js";
import { type Covariance, type Curvature, invert } from "../marginal/curvature.js";
import type { Slot } from "../slot.js";

/**
 * A likelihood that rises towards a limit is flat where a search stops: its curvature is about its gradient. So a
 * coordinate whose variance is above this runs to infinity, or is not determined at all.
 */
export const MOST_VARIANCE = 100;
/** At a fold, a search ends many digits closer than this. */
const ON_EDGE = 1e-6;
/** An unbounded slope below this has run to 0. */
const FLAT = 0.01;
const STEP = 1e-6;

export interface Assessment {
  estimates: Record<string, ParameterEstimates>;
  /** Names of the values that the data do not bound, and of those at the edge of their range. */
  unbounded: string[];
  onBoundary: string[];
  /** The items whose slopes run to 0. */
  flat: string[];
}

const span = ({ offset, size }: Slot): number[] => Array.from({ length: size }, (_, index) => offset + index);

/** For each of the coordinates, the derivatives of a slot's values. It leaves the slot at `point`. */
function jacobianOf(design: Design, slot: Slot, point: Float64Array, places: readonly number[]): Float64Array[] {
  const at = (place: number, step: number): Float64Array => {
    const before = point[place];
    point[place] += step;
    setParameter(design, slot, point);
    point[place] = before;
    return slot.values.slice();
  };
  const columns = places.map((place) => {
    const below = at(place, -STEP);
    return at(place, STEP).map((above, index) => (above - below[index]) / (2 * STEP));
  });
  setParameter(design, slot, point);
  return columns;
}

/** Wald limits on the scale where a parameter is unconstrained, so that they stay within its range. */
function limitOf({ constraint }: Slot, value: number, reach: number): number {
  if (constraint === "positive") return value * Math.exp(reach / value);
  if (constraint === "correlation") return Math.tanh(Math.atanh(value) + reach / (1 - value * value));
  return constraint === "unit" ? logistic(logit(value) + reach / (value * (1 - value))) : value + reach;
}

function isOnEdge({ constraint, values }: Slot, index: number): boolean {
  if (constraint === "unit") return Math.min(values[index], 1 - values[index]) < ON_EDGE;
  return constraint === "ordered" && index > 0 && values[index] - values[index - 1] < ON_EDGE;
}

/** By the delta method. A curvature that is not the full Hessian serves only to find what is unbounded.
 * `sandwich` replaces its inverse in the errors. */
export function assess(
  design: Design,
  point: Float64Array,
  curvature: Curvature,
  isFull: boolean,
  steep: readonly string[],
  sandwich?: Covariance,
): Assessment {
  const covariance = invert(curvature);
  // Where a ridge had to be added, the directions that needed it have a variance near its inverse.
  const limits = curvature.flatMap(({ size, ridge }) =>
    new Array<number>(size).fill(Math.min(MOST_VARIANCE, 0.1 / ridge)),
  );
  const isLoose = (place: number): boolean => covariance(place, place) > limits[place];
  const result: Assessment = { estimates: {}, unbounded: [], onBoundary: [], flat: [] };
  for (const [name, shape] of Object.entries(design.shapes)) {
    const blank = (): Float64Array => new Float64Array(shape.labels.length).fill(NaN);
    const isBounded = design.slots.some(
      (slot) => slot.name === name && ["positive", "unit", "correlation"].includes(slot.constraint),
    );
    result.estimates[name] = {
      ...shape,
      estimate: blank(),
      standardError: blank(),
      ...(isBounded && { lower: blank(), upper: blank() }),
    };
  }
  const reach = normalQuantile(0.975);
  for (const slot of design.slots) {
    const places = [...span(slot), ...(slot.slope ? span(slot.slope) : [])];
    const label = slot.item < 0 ? "all items" : design.items[slot.item].label;
    const jacobian = jacobianOf(design, slot, point, places);
    const { estimate, standardError, lower, upper } = result.estimates[slot.name];
    slot.values.forEach((value, index) => {
      const element = slot.element + index;
      const name = elementName(slot.name, design.shapes[slot.name], element);
      estimate[element] = value;
      if (slot.isHeld) {
        if (isFull) standardError[element] = 0;
        if (isFull && lower && upper) lower[element] = upper[element] = value;
        return;
      }
      const varianceBy = (entryOf: Covariance): number => {
        let sum = 0;
        places.forEach((row, one) => {
          places.forEach(
            (column, other) => (sum += jacobian[one][index] * entryOf(row, column) * jacobian[other][index]),
          );
        });
        return sum;
      };
      const variance = varianceBy(covariance);
      // The coordinates of an ordered vector are gaps, so where its first element runs away the others may yet be known.
      const slope = slot.slope?.values[0] ?? 1;
      const isOwnLoose =
        slot.constraint === "ordered"
          ? variance * slope * slope > limits[slot.offset]
          : span(slot).some((place, at) => isLoose(place) && (jacobian[at][index] !== 0 || at === index));
      const isUnbounded =
        isOwnLoose || (slot.slope !== undefined && isLoose(slot.slope.offset)) || steep.includes(label);
      if (isUnbounded) result.unbounded.push(name);
      else if (isOnEdge(slot, index)) result.onBoundary.push(name);
      if (isUnbounded && slot.name === "discrimination" && slot.constraint === "positive" && value < FLAT)
        result.flat.push(label);
      if (!isFull || isUnbounded || (slot.constraint === "unit" && isOnEdge(slot, index))) return;
      standardError[element] = Math.sqrt(sandwich ? varianceBy(sandwich) : variance);
      if (lower) lower[element] = limitOf(slot, value, -reach * standardError[element]);
      if (upper) upper[element] = limitOf(slot, value, reach * standardError[element]);
    });
  }
  return result;
}
