// `chooseCluster` of packages/models/mixture/assembly/mixture.kernel.ts for every person, among at most eight clusters.
// Scores are float64 on both sides.
#include "harness.h"

#define BLOCK 8
#define PARTS (2 * BLOCK / LANES)
_Static_assert(CLUSTERS <= BLOCK, "The clusters must fit in one block.");

static doubles outsider[(1 + 2 * ITEMS) * COLUMNS * 2 / LANES] __attribute__((aligned(64)));
static double member[(1 + 2 * ITEMS) * COLUMNS], uniforms[PEOPLE];
static uint32_t starts[PEOPLE + 1], offsets[PEOPLE * ITEMS], allocations[PEOPLE];
static double scores[PEOPLE][BLOCK], choices[PEOPLE];

static void load(void) {
  READ(outsider), READ(member), READ(uniforms), READ(starts), READ(offsets), READ(allocations);
}

static void report(void) {
  for (int row = 0; row < PEOPLE; row++) {
    emit_doubles(&choices[row], sizeof(double));
    emit_doubles(scores[row], CLUSTERS * sizeof(double));
  }
}

typedef struct {
  doubles parts[PARTS];
  double own;
} tally;

INLINE void add_entry(tally *sums, const double *own_column, size_t offset) {
  UNROLLED for (int part = 0; part < PARTS; part++) sums->parts[part] += ((doubles *)((char *)outsider + offset))[part];
  sums->own += *(const double *)((const char *)own_column + offset);
}

/** Two tallies, so that an addition need not wait for the one before. */
INLINE void sum_scores(int row) {
  const double *own_column = member + allocations[row];
  tally even = {0}, odd = {0};
  size_t at = starts[row], end = starts[row + 1];
  add_entry(&even, own_column, 0);
  for (; at + 1 < end; at += 2) {
    add_entry(&odd, own_column, offsets[at]);
    add_entry(&even, own_column, offsets[at + 1]);
  }
  if (at < end) add_entry(&odd, own_column, offsets[at]);
  UNROLLED for (int part = 0; part < PARTS; part++) {
    doubles sum = even.parts[part] + odd.parts[part];
    memcpy(scores[row] + part * LANES / 2, &sum, sizeof sum);
  }
  scores[row][allocations[row]] = even.own + odd.own;
}

INLINE int draw_cluster(const double *score, double uniform) {
  floats weights[(BLOCK + LANES - 1) / LANES] = {0};
  double largest = score[0], sums[CLUSTERS], total = 0;
  UNROLLED for (int cluster = 1; cluster < CLUSTERS; cluster++)
    largest = score[cluster] > largest ? score[cluster] : largest;
  UNROLLED for (int cluster = 0; cluster < BLOCK; cluster++)
    weights[cluster / LANES][cluster % LANES] = score[cluster] - largest;
  UNROLLED for (int part = 0; part * LANES < CLUSTERS; part++) weights[part] = decay(weights[part]);
  UNROLLED for (int cluster = 0; cluster < CLUSTERS; cluster++)
    sums[cluster] = total += weights[cluster / LANES][cluster % LANES];
  int chosen = 0;
  UNROLLED for (int cluster = 0; cluster < CLUSTERS - 1; cluster++) chosen += sums[cluster] < uniform * total;
  return chosen;
}

static void pass(void) {
  for (int row = 0; row < PEOPLE; row++) {
    sum_scores(row);
    choices[row] = draw_cluster(scores[row], uniforms[row]);
  }
}
