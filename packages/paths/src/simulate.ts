import { ThetakitError } from "@thetakit/core";
import type { Random } from "@thetakit/distributions";
import type { PathData } from "./prepare.js";
import { isWithin } from "./signs.js";
import { PathNormal } from "./tridiagonal.js";

const MOST_TRIES = 100_000;

/**
 * Positions from the prior, restricted to the references. `drawPrior` draws any hyperparameters and sets the paths'
 * prior; it is called afresh at each try, because the restriction bears on the hyperparameters too.
 */
export function drawPaths({ bounds }: PathData, drawPrior: (prior: PathNormal) => void, random: Random): Float64Array {
  const positions = new Float64Array(bounds.lower.length);
  const prior = new PathNormal(positions.length);
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    drawPrior(prior);
    prior.factorize();
    prior.solve(prior.linear, positions, 0, positions.length, random);
    bounds.lower.forEach((lower, place) => {
      if (lower === bounds.upper[place]) positions[place] = lower;
    });
    if (isWithin(bounds, positions)) return positions;
  }
  throw new ThetakitError(
    "limit-exceeded",
    `None of ${MOST_TRIES} draws from the prior kept to the sign references. Simulate with fewer of them.`,
  );
}
