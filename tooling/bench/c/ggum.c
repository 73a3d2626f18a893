// `itemLogLikelihood` of packages/models/ggum/assembly/sweep.kernel.ts after a move, for weights of ordinary size.
#include "harness.h"

static floats positions[VECTORS], responses[ITEMS][VECTORS], bases[VECTORS], powers[VECTORS];
static ints observed[ITEMS][VECTORS];
static double discriminations[ITEMS], locations[ITEMS], thresholds[ITEMS][CATEGORIES - 1], counts[ITEMS][CATEGORIES];
static double log_likelihoods[ITEMS];

static void load(void) {
  READ(positions), READ(responses), READ(observed);
  READ(discriminations), READ(locations), READ(thresholds), READ(counts);
}

static void report(void) { emit_doubles(log_likelihoods, sizeof log_likelihoods); }

INLINE floats fall_by_bits(floats power) { return exp2_unchecked(at_least(power, splat(-120))); }

/** Writes the denominator's coefficients, and returns the sum of the observed categories' log weights. */
INLINE double weigh_categories(int item, float *coefficients) {
  double log_weight = 0, total = 0;
  coefficients[2 * CATEGORIES - 1] = 1;
  for (int category = 1; category < CATEGORIES; category++) {
    log_weight -= discriminations[item] * thresholds[item][category - 1];
    coefficients[category] = coefficients[2 * CATEGORIES - 1 - category] = exp(log_weight > -40 ? log_weight : -40);
    total += counts[item][category] * log_weight;
  }
  return total;
}

INLINE double weigh_distances(int item) {
  float slope = -M_LOG2E * discriminations[item], location = locations[item];
  product sides = empty_product();
  doubles deficit = {0};
  for (int at = 0; at < VECTORS; at++) {
    floats distance = magnitude(positions[at] - location);
    powers[at] = slope * distance;
    bases[at] = masked(observed[item][at], fall_by_bits(powers[at]));
    deficit += both_halves(responses[item][at] * distance);
  }
  for (int at = 0; at < VECTORS; at++) {
    floats far_side = fall_by_bits(powers[at] * (2 * CATEGORIES - 1 - 2 * responses[item][at]));
    sides = times(sides, 1 + masked(observed[item][at], far_side));
  }
  return log_of(sides) - discriminations[item] * total_of(deficit);
}

static void pass(void) {
  for (int item = 0; item < ITEMS; item++) {
    float coefficients[2 * CATEGORIES];
    double total = weigh_categories(item, coefficients) + weigh_distances(item);
    product denominators = empty_product();
    for (int at = 0; at < VECTORS; at++) {
      floats sum = bases[at] + coefficients[1];
      UNROLLED for (int term = 2; term < 2 * CATEGORIES; term++) sum = sum * bases[at] + coefficients[term];
      denominators = times(denominators, sum);
    }
    log_likelihoods[item] = total - log_of(denominators);
  }
}
