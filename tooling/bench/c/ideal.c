// `evaluate` of packages/models/ideal/assembly/ideal.kernel.ts in one dimension: each vote's -log Phi.
#include "harness.h"

#define FAR_TAIL -3.5f

static floats positions[VECTORS], signs[ITEMS][VECTORS], costs[ITEMS][VECTORS];
static float slopes[ITEMS], difficulties[ITEMS];

static void load(void) { READ(positions), READ(signs), READ(slopes), READ(difficulties); }
static void report(void) { emit_floats(costs, sizeof costs); }

INLINE floats near_cost(floats x) {
  floats near = at_most(x, splat(4.6f));
  floats numerator = ((near - 12.89509293f) * near + 64.06969476f) * near - 131.0273117f;
  floats denominator = ((near * 0.3814461408f - 8.753296991f) * near + 47.3361876f) * near - 137.1699994f;
  floats ratio = numerator / denominator;
  floats second = ratio * ratio;
  floats fourth = second * second;
  return fourth * fourth;
}

static void mend_far_tail(int item) {
  for (int at = 0; at < VECTORS; at++) {
    floats x = (slopes[item] * positions[at] - difficulties[item]) * signs[item][at];
    if (!any(x < FAR_TAIL)) continue;
    EACH_LANE if (x[lane] < FAR_TAIL) costs[item][at][lane] = -log_phi(x[lane]);
  }
}

static void pass(void) {
  for (int item = 0; item < ITEMS; item++) {
    float slope = slopes[item], difficulty = difficulties[item];
    floats least = {0};
    for (int at = 0; at < VECTORS; at++) {
      floats x = (slope * positions[at] - difficulty) * signs[item][at];
      least = at_most(least, x);
      costs[item][at] = near_cost(x);
    }
    if (any(least < FAR_TAIL)) mend_far_tail(item);
  }
}
