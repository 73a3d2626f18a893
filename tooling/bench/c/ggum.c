// `itemLogLikelihood` of packages/models/ggum/assembly/sweep.kernel.ts after a move, in the form of polynomial.ts.
#include "harness.h"

#define STEPS (CATEGORIES - 1)
#define SCALE 0x1p-59f
_Static_assert(VECTORS % 2 == 0, "The vectors must come in pairs.");

static floats positions[VECTORS], responses[ITEMS][VECTORS], numerators[ITEMS][VECTORS][STEPS], arguments[VECTORS];
static ints observed[ITEMS][VECTORS];
static double discriminations[ITEMS], locations[ITEMS], thresholds[ITEMS][STEPS], counts[ITEMS][CATEGORIES];
static double log_likelihoods[ITEMS];
/** The scaled coefficients of V_j, from degree 0. */
static float terms[CATEGORIES][CATEGORIES];

static void load(void) {
  READ(positions), READ(responses), READ(observed);
  READ(discriminations), READ(locations), READ(thresholds), READ(counts);
  for (int order = 0; order < CATEGORIES; order++) {
    double binomial = 1;
    for (int degree = 0; degree <= order; degree++) {
      terms[order][degree] = SCALE * binomial;
      binomial = binomial * (order + degree + 1) * (order - degree) / ((2 * degree + 1) * (2 * degree + 2));
    }
  }
  for (int item = 0; item < ITEMS; item++)
    for (int at = 0; at < VECTORS; at++)
      for (int term = 0; term < STEPS; term++)
        EACH_LANE numerators[item][at][term][lane] =
            observed[item][at][lane] ? terms[STEPS - (int)responses[item][at][lane]][STEPS - term] : NAN;
}

static void report(void) { emit_doubles(log_likelihoods, sizeof log_likelihoods); }

/** Writes the denominator's coefficients, and returns the sum of the observed categories' log weights. */
INLINE double weigh_categories(int item, float *coefficients) {
  double log_weight = 0, total = 0;
  UNROLLED for (int degree = 0; degree < CATEGORIES; degree++) coefficients[degree] = terms[STEPS][degree];
  UNROLLED for (int category = 1; category < CATEGORIES; category++) {
    log_weight -= discriminations[item] * thresholds[item][category - 1];
    float weight = exp(log_weight > -40 ? log_weight : -40);
    UNROLLED for (int degree = 0; degree <= STEPS - category; degree++)
      coefficients[degree] += weight * terms[STEPS - category][degree];
    total += counts[item][category] * log_weight;
  }
  return total;
}

INLINE floats argument_at(floats power) {
  const float rounder = 12582912 + 127;
  floats rounded = power + rounder;
  floats rest = power - (rounded - rounder);
  floats even = rest * rest * 0.115236f + 2.88540815f;
  floats above = (even + rest) * (floats)((ints)rounded << 23), below = even - rest;
  floats gap = above - below;
  return gap * (gap / (above * below));
}

/** Also marks the missing cells' arguments, which are kept for moves of the thresholds. */
INLINE floats numerator_at(int item, int at) {
  floats t = arguments[at], sum = numerators[item][at][0];
  arguments[at] = at_least(t, sum * t);
  UNROLLED for (int term = 1; term < STEPS; term++) sum = sum * t + numerators[item][at][term];
  return at_least(sum * t + SCALE, splat(SCALE));
}

INLINE floats denominator_at(const float *coefficients, int at) {
  floats sum = splat(SCALE);
  UNROLLED for (int degree = STEPS - 1; degree >= 0; degree--) sum = sum * arguments[at] + coefficients[degree];
  return at_least(sum, splat(SCALE));
}

static void pass(void) {
  for (int item = 0; item < ITEMS; item++) {
    float coefficients[CATEGORIES], slope = M_LOG2E * discriminations[item], location = locations[item];
    double total = weigh_categories(item, coefficients);
    for (int at = 0; at < VECTORS; at++) arguments[at] = argument_at((positions[at] - location) * slope);
    product above = empty_product(), below = empty_product();
    for (int at = 0; at < VECTORS; at += 2) {
      above = times(above, numerator_at(item, at) * numerator_at(item, at + 1));
      below = times(below, denominator_at(coefficients, at) * denominator_at(coefficients, at + 1));
    }
    log_likelihoods[item] = total + log_of((product){above.mantissas / below.mantissas, above.exponents - below.exponents});
  }
}
