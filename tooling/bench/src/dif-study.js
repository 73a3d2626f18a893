// How often the test of differential item functioning flags fair and unfair items. The answers are drawn from the
// formulas, and not by the product's simulator.
import { createResponses } from "@thetakit/core";
import { logistic, Random } from "@thetakit/distributions";
import { fitGrm, fitPcm, irtDif } from "@thetakit/irt";

const PER_GROUP = 500;
const FOCAL = { mean: -0.5, sd: 1.1 };
const SHIFT = 0.5;

/** With two categories, `grm` is the 2PL and `pcm` the Rasch model. */
const DESIGNS = {
  "2pl": { fit: fitGrm, items: 20, unfair: 3, steps: [0], slope: (random) => 1 + random.uniform() },
  rasch: { fit: fitPcm, items: 20, unfair: 3, steps: [0], slope: () => 1 },
  graded: { fit: fitGrm, items: 10, unfair: 2, steps: [-1.2, -0.4, 0.4, 1.2], slope: (random) => 1 + random.uniform() },
};

/** The first items are the unfair ones, and are harder for the second group. */
function simulate({ items: count, unfair, steps, slope }, random) {
  const items = Array.from({ length: count }, () => ({ slope: slope(random), location: 2 * random.uniform() - 1 }));
  const groups = Array.from({ length: 2 * PER_GROUP }, (_, person) => Number(person >= PER_GROUP));
  const rows = groups.map((group) => {
    const ability = group ? FOCAL.mean + FOCAL.sd * random.normal() : random.normal();
    return items.map(({ slope: own, location }, item) => {
      const [share, distance] = [random.uniform(), ability - location - (group && item < unfair ? SHIFT : 0)];
      return steps.filter((step) => share < logistic(own * (distance - step))).length;
    });
  });
  return createResponses(rows, { personDetails: groups.map((group) => ({ group })) });
}

/** The share of fair and of unfair items that are flagged, at the defaults. */
export async function studyDif(name, replications) {
  const design = DESIGNS[name];
  const random = new Random(1);
  const flagged = { fair: 0, unfair: 0 };
  for (let replication = 0; replication < replications; replication++) {
    const fit = await design.fit(simulate(design, random), { method: "mml", standardErrors: false });
    irtDif(fit, { by: "group" }).forEach(
      (row, item) => (flagged[item < design.unfair ? "unfair" : "fair"] += row.flagged),
    );
  }
  const [fair, unfair] = [design.items - design.unfair, design.unfair].map((count) => count * replications);
  return { fair: flagged.fair / fair, unfair: flagged.unfair / unfair };
}
