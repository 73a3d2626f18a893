// What the loops of packages/models/rasch/assembly/cells.kernel.ts share.
#pragma once
#include "harness.h"

static floats abilities[VECTORS], scores[ITEMS][VECTORS], masks[ITEMS][VECTORS];
/** The slope and the intercept, then each step's weight and its logarithm. */
static float records[ITEMS][STEPS + 1][2];
static floats predictors[VECTORS], decays[VECTORS];

static void load(void) { READ(abilities), READ(scores), READ(masks), READ(records); }

INLINE void write_row(int item) {
  float slope = records[item][0][0], intercept = records[item][0][1];
  for (int at = 0; at < VECTORS; at++) {
    predictors[at] = slope * abilities[at] + intercept;
    decays[at] = decay(predictors[at]);
  }
}
