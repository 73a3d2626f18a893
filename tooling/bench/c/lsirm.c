// `gradient` of packages/models/lsirm/assembly/cells.kernel.ts in two dimensions. Define BINARY, CONTINUOUS or ORDINAL.
#include "harness.h"

/** Planes of abilities and of the two axes. An item has a slope, an easiness and the two axes. */
static floats people[3][VECTORS], to_people[3][VECTORS];
static float items[ITEMS][4], to_items[ITEMS][4];
static floats row[VECTORS], distances[VECTORS];

#define SHIFT (256 + 127 - 1.58605f)

/** The spline of assembly/scores.ts: 2^x, times 2^extra. */
INLINE floats rough_exp2(floats x, float extra) {
  ints bits = (ints)at_most(at_least(x + (SHIFT + extra), splat(SHIFT - 50)), splat(SHIFT + 50)) << 8;
  floats mantissa = (floats)((bits & 0x007fffff) | 0x3f800000);
  return (mantissa * mantissa + 2) * (floats)(bits & 0x7f800000);
}

#if defined(BINARY)
/** Plus or minus log2(e), and 0 if missing. */
static floats answers[ITEMS][VECTORS];

INLINE void write_scores(int item) {
  for (int at = 0; at < VECTORS; at++) {
    floats answer = answers[item][at];
    row[at] = answer / (LOG2_E + rough_exp2(answer * row[at], 0.52876637f));
  }
}
#elif defined(CONTINUOUS)
/** NaN if missing. */
static floats answers[ITEMS][VECTORS];

INLINE void write_scores(int item) {
  for (int at = 0; at < VECTORS; at++) {
    floats answer = answers[item][at];
    row[at] = masked(answer == answer, answer - row[at]);
  }
}
#else
_Static_assert(CATEGORIES + 3 <= 8, "An item's bounds must fit in eight lanes.");
/** The category from 0, and CATEGORIES + 1 if missing. */
static ints answers[ITEMS][VECTORS];
/** Exponentiated. Two rows of slack let a whole vector be loaded from the last item's. */
static float bounds[ITEMS + 2][CATEGORIES + 3], to_thresholds[ITEMS][CATEGORIES - 1];

INLINE floats look_up(const float *values, ints places) {
  floats table[(8 + LANES - 1) / LANES];
  memcpy(table, values, sizeof table);
  return LANES >= 8 ? __builtin_shuffle(table[0], places) : __builtin_shuffle(table[0], table[LANES < 8], places);
}

INLINE void write_scores(int item) {
  floats tallies[CATEGORIES - 1] = {0};
  for (int at = 0; at < VECTORS; at++) row[at] = rough_exp2(LOG2_E * row[at], 0);
  for (int at = 0; at < VECTORS; at++) {
    ints answer = answers[item][at];
    floats upper = 1 / (row[at] * look_up(bounds[item], answer) + 1);
    floats lower = 1 / (row[at] * look_up(bounds[item] + 1, answer) + 1) - 1;
    row[at] = upper + lower;
    UNROLLED for (int step = 0; step < CATEGORIES - 1; step++) {
      tallies[step] += (floats)(((answer == step + 1) & (ints)upper) | ((answer == step) & (ints)lower));
    }
  }
  UNROLLED for (int step = 0; step < CATEGORIES - 1; step++) to_thresholds[item][step] = sum_lanes(tallies[step]);
}
#endif

static void load(void) {
  READ(people), READ(items), READ(answers);
#ifdef ORDINAL
  READ(bounds);
#endif
}

static void report(void) {
  emit_floats(to_people, sizeof to_people);
  emit_floats(to_items, sizeof to_items);
#ifdef ORDINAL
  emit_floats(to_thresholds, sizeof to_thresholds);
#endif
}

INLINE void predict(const float *record) {
  for (int at = 0; at < VECTORS; at++) {
    floats first = people[1][at] - record[2], second = people[2][at] - record[3];
    distances[at] = root(first * first + second * second);
    row[at] = record[0] * people[0][at] + record[1] - distances[at];
  }
}

INLINE void spread(const float *record, float *to_item) {
  floats sums[4] = {0};
  for (int at = 0; at < VECTORS; at++) {
    floats score = row[at], pull = score / at_least(distances[at], splat(1e-12f));
    floats first = record[2] - people[1][at], second = record[3] - people[2][at];
    sums[0] += score * people[0][at];
    sums[1] += score;
    sums[2] -= pull * first;
    sums[3] -= pull * second;
    to_people[0][at] += record[0] * score;
    to_people[1][at] += pull * first;
    to_people[2][at] += pull * second;
  }
  // Each quad of lanes comes to hold its share of the four sums.
#define PAIRS(first, second, half) __builtin_shufflevector(first, second, EACH_QUAD(half))
#define LOW_ONES(at) at, LANES + at, at + 1, LANES + at + 1
#define HIGH_ONES(at) LOW_ONES(at + 2)
#define LOW_TWOS(at) at, at + 1, LANES + at, LANES + at + 1
#define HIGH_TWOS(at) LOW_TWOS(at + 2)
  floats low = PAIRS(sums[0], sums[1], LOW_ONES) + PAIRS(sums[0], sums[1], HIGH_ONES);
  floats high = PAIRS(sums[2], sums[3], LOW_ONES) + PAIRS(sums[2], sums[3], HIGH_ONES);
  floats quads = PAIRS(low, high, LOW_TWOS) + PAIRS(low, high, HIGH_TWOS);
  float totals[4] = {0};
  EACH_LANE totals[lane % 4] += quads[lane];
  memcpy(to_item, totals, sizeof totals);
}

static void pass(void) {
  memset(to_people, 0, sizeof to_people);
  for (int item = 0; item < ITEMS; item++) {
    float record[4];
    memcpy(record, items[item], sizeof record);
    predict(record);
    write_scores(item);
    spread(record, to_items[item]);
  }
}
