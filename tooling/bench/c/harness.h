// The program around a loop. It runs in a folder that has a file for each input, and takes the passes in a batch and
// the number of batches. It writes the loop's results to a file, and prints its lanes and its best seconds per pass.
// PEOPLE and ITEMS are defined on the command line. A table of cells has one row of people for each item.
#pragma once
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "lanes.h"

#define VECTORS (PEOPLE / LANES)
_Static_assert(PEOPLE % LANES == 0, "The people must fill whole vectors.");

static void load(void);
static void pass(void);
static void report(void);

static FILE *results;

static FILE *open_or_stop(const char *name, const char *mode) {
  FILE *file = fopen(name, mode);
  if (file) return file;
  perror(name);
  exit(1);
}

/** Fills the start of an array from the file of its name. */
#define READ(array) read_file(#array, array, sizeof array)

static void read_file(const char *name, void *target, size_t room) {
  FILE *file = open_or_stop(name, "rb");
  if (fread(target, 1, room, file) == 0 || fgetc(file) != EOF) {
    fprintf(stderr, "The input %s is empty, or longer than its array.\n", name);
    exit(1);
  }
  fclose(file);
}

static inline void emit_doubles(const void *values, size_t bytes) { fwrite(values, 1, bytes, results); }

static inline void emit_floats(const void *values, size_t bytes) {
  for (size_t at = 0; at < bytes; at += sizeof(float)) {
    float narrow;
    memcpy(&narrow, (const char *)values + at, sizeof narrow);
    double wide = narrow;
    emit_doubles(&wide, sizeof wide);
  }
}

int main(int count, char **words) {
  if (count != 3) return 2;
  int passes = atoi(words[1]), batches = atoi(words[2]);
  // Through this pointer, the compiler cannot see that every pass does the same.
  void (*volatile opaque_pass)(void) = pass;
  double best = INFINITY;
  load();
  for (int batch = 0; batch < batches; batch++) {
    clock_t before = clock();
    for (int turn = 0; turn < passes; turn++) opaque_pass();
    best = fmin(best, (double)(clock() - before) / CLOCKS_PER_SEC / passes);
  }
  results = open_or_stop("results", "wb");
  report();
  printf("{\"lanes\": %d, \"seconds\": %g}\n", LANES, best);
  return fclose(results);
}
