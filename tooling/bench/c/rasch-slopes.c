// `measureItemWithSlope`: each item's log-likelihood, with its gradient and information in the intercept and log slope.
#include "rasch.h"

static double measures[ITEMS][6];

static void report(void) { emit_doubles(measures, sizeof measures); }

_Static_assert(STEPS == 1, "This is the closed form for two categories.");
_Static_assert(VECTORS < 127, "A product of normalisers, each at most 2, must not overflow.");

static void pass(void) {
  for (int item = 0; item < ITEMS; item++) {
    floats sums[5] = {0};
    doubles linear = {0};
    product normalisers = empty_product();
    write_row(item);
    for (int at = 0; at < VECTORS; at++) {
      floats x = predictors[at], score = scores[item][at], mask = masks[item][at];
      floats lever = x - records[item][0][1];
      floats small = mask * decays[at], total = small + 1;
      floats surprise = score - masked(~((ints)x >> 31), mask);
      floats likelier = 1 / total, rarer = small * likelier;
      floats residual = surprise + (floats)((ints)rarer ^ ((ints)x & INT32_MIN));
      floats variance = rarer * likelier, covariance = variance * lever;
      linear += both_halves(x * surprise);
      normalisers.mantissas *= total;
      sums[0] += residual;
      sums[1] += variance;
      sums[2] += residual * lever;
      sums[3] += covariance;
      sums[4] += covariance * lever;
    }
    UNROLLED for (int sum = 0; sum < 5; sum++) measures[item][1 + sum] = sum_lanes(sums[sum]);
    measures[item][0] = total_of(linear) - log_of(times(normalisers, splat(1)));
  }
}
