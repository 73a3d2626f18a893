// Each default sampler's hottest loop against the same computation in C, the limit for this machine. Needs gcc 12.
import { ITEMS, MISSING_SHARE, PEOPLE } from "../limits/inputs.js";
import * as loops from "../limits/loops.js";
import { race } from "../limits/race.js";
import { figureRow } from "../rows.js";

const MOST_TIMES = 3;

const against = (benchmark, makeLoop) => async () => {
  const { ours, limit, narrow, lanes } = race(await makeLoop());
  const note =
    `The goal is to be within ${MOST_TIMES} times of C. Both sides take the same ${PEOPLE} people by ${ITEMS} items, ` +
    `${100 * MISSING_SHARE}% missing, and must agree; each time is the best batch. C (gcc -O3 -march=native) has ` +
    `${lanes} lanes to our 4, fused multiply-adds, dense rows, and its sizes fixed when it is compiled.`;
  return [
    { benchmark, measure: "CPU nanoseconds per cell", ours, peerName: "C", peer: limit },
    figureRow({ benchmark, measure: "times the time of C", ours: ours / limit, limit: MOST_TIMES, note }),
    figureRow({ benchmark, measure: "times the time of C held to 4 lanes, unfused", ours: ours / narrow }),
  ];
};

export default {
  ideal: against("ideal, each vote's log-likelihood", loops.idealLoop),
  pum: against("pum, log-likelihood by person", loops.pumLoop),
  ggum: against(`ggum, log-likelihood by item, ${loops.CATEGORIES} categories`, loops.ggumLoop),
  lsirmBinary: against("lsirm, binary gradient", () => loops.lsirmLoop("binary")),
  lsirmOrdinal: against(`lsirm, ordinal gradient, ${loops.CATEGORIES} categories`, () => loops.lsirmLoop("ordinal")),
  lsirmContinuous: against("lsirm, continuous gradient", () => loops.lsirmLoop("continuous")),
  rsm: against(`rsm, log-likelihood by person, ${loops.CATEGORIES} categories`, loops.normaliserLoop),
  grsm: against(`grsm, derivatives in the thresholds, ${loops.CATEGORIES} categories`, loops.thresholdLoop),
  twoPl: against("2pl, derivatives by item", loops.slopeLoop),
  mixture: against(`mixture, choice among ${loops.CLUSTERS} clusters and a new one`, loops.mixtureLoop),
};
