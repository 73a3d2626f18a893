// `measureItemWithSlope`: each item's log-likelihood, with its gradient and information in the intercept and log slope.
#include "rasch.h"

static double measures[ITEMS][6];

static void report(void) { emit_doubles(measures, sizeof measures); }

/** Sums over the categories' weights, of the category and of the log slope's feature. */
typedef struct {
  floats total, first, second, feature, cross, square;
} moments;

INLINE moments weigh(int item, floats up, floats down, floats lever) {
  // Adding to minus zero changes nothing, so the compiler may leave it out.
  const floats none = splat(-0.0f);
  moments sums = {splat(1), none, none, none, none, none};
  floats power = splat(1);
  UNROLLED for (int step = 1; step <= STEPS; step++) {
    float category = step;
    floats carry = step == 1 ? splat(1) : down;
    power *= up;
    floats weight = power * records[item][step][0];
    floats feature = category * lever + records[item][step][1];
    sums.total = sums.total * down + weight;
    sums.first = sums.first * carry + weight * category;
    sums.second = sums.second * carry + weight * (category * category);
    sums.feature = sums.feature * carry + weight * feature;
    sums.cross = sums.cross * carry + weight * feature * category;
    sums.square = sums.square * carry + weight * feature * feature;
  }
  return sums;
}

static void pass(void) {
  for (int item = 0; item < ITEMS; item++) {
    floats sums[5] = {0};
    doubles linear = {0};
    product normalisers = empty_product();
    write_row(item);
    for (int at = 0; at < VECTORS; at++) {
      floats x = predictors[at], score = scores[item][at], mask = masks[item][at];
      floats lever = x - records[item][0][1];
      ints is_high = x > 0;
      moments cell = weigh(item, choose(is_high, splat(1), decays[at]), choose(is_high, decays[at], splat(1)), lever);
      floats inverse = mask / cell.total;
      floats mean = cell.first * inverse, feature = cell.feature * inverse;
      linear += both_halves(mask * x * (score - masked(is_high, splat(STEPS))));
      normalisers = times(normalisers, mask * cell.total + (1 - mask));
      sums[0] += score - mean;
      sums[1] += cell.second * inverse - mean * mean;
      sums[2] += score * lever - feature;
      sums[3] += cell.cross * inverse - feature * mean;
      sums[4] += cell.square * inverse - feature * feature;
    }
    UNROLLED for (int sum = 0; sum < 5; sum++) measures[item][1 + sum] = sum_lanes(sums[sum]);
    measures[item][0] = total_of(linear) - log_of(normalisers);
  }
}
