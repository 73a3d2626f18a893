// `normalizeByPerson` of packages/models/rasch/assembly/unit-slopes.kernel.ts: each person's sum of log normalisers.
#include "harness.h"

static floats person_factors[VECTORS], masks[ITEMS][VECTORS];
static float item_factors[ITEMS];
/** For each category: its weight four times, then four numbers that this pass does not need. */
static float weights[STEPS + 1][8];
static doubles sums[VECTORS][2];

static void load(void) { READ(person_factors), READ(item_factors), READ(masks), READ(weights); }

static void report(void) { emit_doubles(sums, sizeof sums); }

/** For mantissas in [1, 2), by the series of packages/simd/assembly. */
INLINE floats log_of_mantissas(floats x) {
  ints is_high = x > (float)M_SQRT2;
  floats centred = choose(is_high, x * 0.5f, x);
  floats ratio = (centred - 1) / (centred + 1), square = ratio * ratio;
  return masked(is_high, splat(M_LN2)) + ((square * 0.412966474f + 0.666522189f) * square + 2.000000237f) * ratio;
}

/** Vectors of people whose products grow side by side, which hides the latency of each. */
#define ABREAST 3
_Static_assert(VECTORS % ABREAST == 0, "The vectors must fill whole groups.");
_Static_assert(ITEMS < 127, "A product of mantissas must not overflow.");

static void pass(void) {
  for (int first = 0; first < VECTORS; first += ABREAST) {
    product normalisers[ABREAST];
    UNROLLED for (int at = 0; at < ABREAST; at++) normalisers[at] = (product){splat(1), (ints){0} - 127 * ITEMS};
    for (int item = 0; item < ITEMS; item++) {
      UNROLLED for (int at = 0; at < ABREAST; at++) {
        floats z = person_factors[first + at] * masks[item][first + at] * item_factors[item];
        floats total = z + weights[STEPS - 1][0];
        UNROLLED for (int step = STEPS - 2; step >= 1; step--) total = total * z + weights[step][0];
        ints bits = (ints)(total * z + 1);
        normalisers[at].mantissas *= (floats)((bits & 0x007fffff) | 0x3f800000);
        normalisers[at].exponents += bits >> 23;
      }
    }
    UNROLLED for (int at = 0; at < ABREAST; at++) {
      normalisers[at] = times(normalisers[at], splat(1));
      floats exponents = __builtin_convertvector(normalisers[at].exponents, floats);
      floats logs = log_of_mantissas(normalisers[at].mantissas);
      sums[first + at][0] = low_half(exponents) * M_LN2 + low_half(logs);
      sums[first + at][1] = high_half(exponents) * M_LN2 + high_half(logs);
    }
  }
}
