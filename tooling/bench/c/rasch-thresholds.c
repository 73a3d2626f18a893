// `measureThresholds`: each item's log-likelihood, with its expected counts and information in the thresholds.
#include "rasch.h"

#define SUMS (STEPS * (STEPS + 3) / 2)

static double measures[ITEMS][1 + SUMS];

static void report(void) { emit_doubles(measures, sizeof measures); }

/** Writes the weight of each category and all above it, and returns that of all categories. */
INLINE floats weigh_tails(int item, floats up, floats down, floats small, floats *tails) {
#if STEPS == 4
  const float(*record)[2] = records[item];
  floats up_squared = up * up, down_squared = down * down;
  tails[4] = up_squared * up_squared;
  tails[3] = small * record[3][0] * up_squared + tails[4];
  tails[2] = small * record[2][0] * small + tails[3];
  tails[1] = small * record[1][0] * down_squared + tails[2];
  return down_squared * down_squared + tails[1];
#else
  floats power = splat(1), total = {0};
  UNROLLED for (int step = 1; step <= STEPS; step++) {
    power *= up;
    tails[step] = power * records[item][step][0];
  }
  power = splat(1);
  UNROLLED for (int step = STEPS; step >= 1; step--) {
    tails[step] = total = tails[step] * power + total;
    power *= down;
  }
  return total + power;
#endif
}

static void pass(void) {
  for (int item = 0; item < ITEMS; item++) {
    floats sums[SUMS] = {0};
    doubles linear = {0};
    product normalisers = empty_product();
    write_row(item);
    for (int at = 0; at < VECTORS; at++) {
      floats x = predictors[at], score = scores[item][at], mask = masks[item][at], tails[STEPS + 1];
      ints is_high = x > 0;
      floats up = choose(is_high, splat(1), decays[at]), down = choose(is_high, decays[at], splat(1));
      floats total = weigh_tails(item, up, down, decays[at], tails);
      linear += both_halves(mask * x * (score - masked(is_high, splat(STEPS))));
      normalisers = times(normalisers, at_least(mask * total, splat(1)));
      floats inverse = mask / total;
      int sum = 0;
      UNROLLED for (int step = STEPS; step >= 1; step--) {
        tails[step] *= inverse;
        sums[sum++] += tails[step];
        UNROLLED for (int higher = STEPS; higher >= step; higher--) sums[sum++] += tails[higher] * (1 - tails[step]);
      }
    }
    UNROLLED for (int sum = 0; sum < SUMS; sum++) measures[item][1 + sum] = sum_lanes(sums[sum]);
    measures[item][0] = total_of(linear) - log_of(normalisers);
  }
}
