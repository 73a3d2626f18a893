import { dot, solveLowerInPlace } from "@thetakit/core";
import { drawChiSquared, logGamma, type Random } from "@thetakit/distributions";
import { type Gaussian, logVolume, transform } from "./gaussian.js";

/** One multivariate Student t of a mixture, by its location and the root of its scale matrix. */
export interface Component extends Gaussian {
  weight: number;
}

export function drawComponent(component: Gaussian, degreesOfFreedom: number, random: Random): Float64Array {
  const stretch = Math.sqrt(degreesOfFreedom / drawChiSquared(random, degreesOfFreedom));
  return transform(
    component,
    component.mean.map(() => stretch * random.normal()),
  );
}

/** Makes the log density of one component, without its weight. */
export function componentLogDensity(component: Gaussian, degreesOfFreedom: number): (point: Float64Array) => number {
  const size = component.mean.length;
  const power = (degreesOfFreedom + size) / 2;
  const constant =
    logGamma(power) -
    logGamma(degreesOfFreedom / 2) -
    (size / 2) * Math.log(degreesOfFreedom * Math.PI) -
    logVolume(component);
  const standard = new Float64Array(size);
  return (point) => {
    for (let index = 0; index < size; index++) standard[index] = point[index] - component.mean[index];
    solveLowerInPlace(component.root, size, standard);
    return constant - power * Math.log1p(dot(standard, standard) / degreesOfFreedom);
  };
}
