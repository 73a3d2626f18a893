// `sumByPosition` of packages/models/pum/assembly (see likelihood.ts), whose look-up in a table of bicubic patches the
// items' moves share. People are in the lanes in order of position, so vectors of certain votes can be passed over.
#include "harness.h"

#define PATCHES_PER_UNIT 3.0f
#define REACH 27.0f
#define HIGH_REACH 36.0f
#define YES_OFFSET (55 * 64 * 64)
#define ROUNDER (12582912 + REACH)
#define CERTAIN (6.6f * PATCHES_PER_UNIT)
#define SUSPECT -9.0f

typedef float quad __attribute__((vector_size(16)));

static quad table[2 * 55 * 64 * 4] __attribute__((aligned(64)));
static floats positions[VECTORS], signs[ITEMS][VECTORS];
/** The slope and cutpoint of the rising side, then of the falling side. */
static float sides[ITEMS][4];
static doubles sums[VECTORS][2];

static struct entry {
  ints patches;
  floats u, v;
  int at;
} list[VECTORS + 1];

static void load(void) { READ(table), READ(positions), READ(signs), READ(sides); }
static void report(void) { emit_doubles(sums, sizeof sums); }

INLINE floats gap(const float *side, int at) { return side[0] * PATCHES_PER_UNIT * (positions[at] - side[1]); }

INLINE struct entry *list_doubtful(int item) {
  struct entry *end = list;
  float own[4];
  memcpy(own, sides[item], sizeof own);
  for (int at = 0; at < VECTORS; at++) {
    floats rising = gap(own, at), falling = gap(own + 2, at), sign = signs[item][at];
    floats low = at_most(rising, falling);
    ints doubtful = low * sign < sign * sign * CERTAIN;
    if (!any(doubtful)) continue;
    floats first = at_most(at_least(low, splat(-REACH)), splat(REACH));
    floats second = at_most(at_least(at_least(rising, falling), splat(-REACH)), splat(HIGH_REACH));
    floats line = first + ROUNDER, column = second + ROUNDER;
    ints offset = ((ints)line << 12) + ((ints)column << 6) + ((sign > 0) & YES_OFFSET);
    end->patches = offset & doubtful & 0xfffff;
    end->u = first - (line - ROUNDER);
    end->v = second - (column - ROUNDER);
    end++->at = at;
  }
  return end;
}

/** One row of the patches of lanes `lane`, `lane + 4` and so on, side by side. */
INLINE floats patch_rows(const struct entry *entry, int lane, int row) {
#define ROW_OF(first) ((const quad *)((const char *)table + ((const uint32_t *)&entry->patches)[first + lane]))[row]
#if LANES == 16
  return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_set_m128(ROW_OF(4), ROW_OF(0))),
                            _mm256_set_m128(ROW_OF(12), ROW_OF(8)), 1);
#elif LANES == 8
  return _mm256_set_m128(ROW_OF(4), ROW_OF(0));
#else
  return ROW_OF(0);
#endif
}

#define SAME(first) first, first, first, first
#define LOW_SINGLES(first) first, first + LANES, first + 1, first + LANES + 1
#define LOW_PAIRS(first) first, first + 1, first + LANES, first + LANES + 1
#define MIX(left, right, pattern, shift) __builtin_shuffle(left, right, (ints){EACH_QUAD(pattern)} + shift)

INLINE floats tabulated(const struct entry *entry) {
  floats cubics[4], u = entry->u;
  UNROLLED for (int lane = 0; lane < 4; lane++) {
    floats v = MIX(entry->v, entry->v, SAME, lane);
    floats upper = patch_rows(entry, lane, 3) * v + patch_rows(entry, lane, 2);
    cubics[lane] = (upper * v + patch_rows(entry, lane, 1)) * v + patch_rows(entry, lane, 0);
  }
  floats low_front = MIX(cubics[0], cubics[1], LOW_SINGLES, 0), low_back = MIX(cubics[2], cubics[3], LOW_SINGLES, 0);
  floats high_front = MIX(cubics[0], cubics[1], LOW_SINGLES, 2), high_back = MIX(cubics[2], cubics[3], LOW_SINGLES, 2);
  floats lower = MIX(low_front, low_back, LOW_PAIRS, 2) * u + MIX(low_front, low_back, LOW_PAIRS, 0);
  floats upper = MIX(high_front, high_back, LOW_PAIRS, 2) * u + MIX(high_front, high_back, LOW_PAIRS, 0);
  return upper * (u * u) + lower;
}

/** log of the bivariate normal probability below (a, b), with correlation 1/2, for a far below zero and a <= b. */
static double far_log_both(double a, double b) {
  const double nodes[] = {0.41577456, 2.29428036, 6.28994508}, weights[] = {0.71109301, 0.27851773, 0.01038926};
  double c = (2 * b - a) / sqrt(3), at_zero = log_phi(c), integral = 0;
  double tilt = exp(-c * c / 2 - at_zero) / sqrt(6 * M_PI), rate = fmax(-a - tilt, 1);
  for (int node = 0; node < 3; node++) {
    double t = nodes[node] / rate;
    integral += weights[node] * exp(log_phi(c + t / sqrt(3)) - at_zero - t * (t / 2 + tilt));
  }
  return at_zero - a * a / 2 + log(integral / (rate * sqrt(2 * M_PI)));
}

static double far_tail(double low, double high, int is_yes) {
  double a = low * M_SQRT1_2 / PATCHES_PER_UNIT, b = high * M_SQRT1_2 / PATCHES_PER_UNIT;
  if (is_yes) return far_log_both(a, b);
  // Past this the second side adds nothing, and its tail would underflow.
  if (b > a + 10) return log_phi(-a);
  return log(exp(log_phi(-a)) + exp(log_phi(-b)) - exp(far_log_both(-b, -a)));
}

static __attribute__((noinline)) floats mend_far_tail(floats values, int item, int at) {
  floats rising = gap(sides[item], at), falling = gap(sides[item] + 2, at), sign = signs[item][at];
  floats low = at_most(rising, falling), high = at_least(rising, falling);
  ints beyond = low * sign < choose(sign > 0, splat(-REACH), splat(-5.5f * PATCHES_PER_UNIT));
  EACH_LANE if (beyond[lane]) values[lane] = far_tail(low[lane], high[lane], sign[lane] > 0);
  return values;
}

static void pass(void) {
  memset(sums, 0, sizeof sums);
  for (int item = 0; item < ITEMS; item++) {
    for (const struct entry *entry = list, *end = list_doubtful(item); entry < end; entry++) {
      floats values = tabulated(entry);
      if (any(values < SUSPECT)) values = mend_far_tail(values, item, entry->at);
      sums[entry->at][0] += low_half(values);
      sums[entry->at][1] += high_half(values);
    }
  }
}
