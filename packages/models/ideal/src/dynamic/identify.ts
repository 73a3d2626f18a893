import { needsMirror, type PathData } from "@thetakit/paths";
import type { Values } from "@thetakit/posterior";

/** The priors set location and scale, which leaves the sign. */
export function identify({ position, discrimination }: Values, data: PathData): void {
  if (!needsMirror(data, position)) return;
  for (const values of [position, discrimination]) {
    for (let place = 0; place < values.length; place++) values[place] *= -1;
  }
}
