import { option, parseOptions } from "@thetakit/core";
import { Random } from "@thetakit/distributions";

const piOptions = {
  points: option.integer("The number of random points", { min: 1, max: 1e9, default: 1000 }),
  seed: option.integer("Seed of the random stream"),
};

/** The textbook Monte Carlo estimate: 4 times the share of random points in the unit square that are within 1 of the origin. */
export function estimatePi(options: { points?: number; seed?: number } = {}): number {
  const { points, seed = crypto.getRandomValues(new Uint32Array(1))[0] } = parseOptions(piOptions, options);
  const random = new Random(seed);
  let inside = 0;
  for (let point = 0; point < points; point++) {
    const x = random.uniform();
    const y = random.uniform();
    if (x * x + y * y <= 1) inside++;
  }
  return (4 * inside) / points;
}
