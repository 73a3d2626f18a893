// Vectors of the machine's full width, and the approximations of packages/simd/assembly on them. Defining NARROW keeps
// to the four lanes of WebAssembly.
#pragma once
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512DQ__) && !defined(NARROW)
#define LANES 16
#define NATIVE(name) _mm512_##name
#define EACH_QUAD(make) make(0), make(4), make(8), make(12)
#define HALF(first) first, first + 1, first + 2, first + 3, first + 4, first + 5, first + 6, first + 7
#elif defined(__AVX2__) && !defined(NARROW)
#define LANES 8
#define NATIVE(name) _mm256_##name
#define EACH_QUAD(make) make(0), make(4)
#define HALF(first) first, first + 1, first + 2, first + 3
#else
#define LANES 4
#define EACH_QUAD(make) make(0)
#define HALF(first) first, first + 1
#ifdef __SSE2__
#define NATIVE(name) _mm_##name
#endif
#endif

typedef float floats __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES)));
typedef double doubles __attribute__((vector_size(4 * LANES)));

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")
#define EACH_LANE UNROLLED for (int lane = 0; lane < LANES; lane++)
#define LOG2_E 1.4426950409f

INLINE floats splat(float value) { return value - (floats){0}; }
INLINE floats masked(ints mask, floats x) { return (floats)(mask & (ints)x); }
INLINE floats choose(ints mask, floats set, floats otherwise) {
  return (floats)((mask & (ints)set) | (~mask & (ints)otherwise));
}
INLINE floats magnitude(floats x) { return (floats)((ints)x & 0x7fffffff); }

#ifdef NATIVE
#include <immintrin.h>
INLINE floats at_most(floats x, floats limit) { return NATIVE(min_ps)(x, limit); }
INLINE floats at_least(floats x, floats limit) { return NATIVE(max_ps)(x, limit); }
INLINE floats root(floats x) { return NATIVE(sqrt_ps)(x); }
#else
INLINE floats at_most(floats x, floats limit) { return choose(x < limit, x, limit); }
INLINE floats at_least(floats x, floats limit) { return choose(x > limit, x, limit); }
INLINE floats root(floats x) {
  EACH_LANE x[lane] = sqrtf(x[lane]);
  return x;
}
#endif

INLINE int any(ints mask) {
#if LANES == 16
  return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(NATIVE)
  return NATIVE(movemask_ps)((floats)mask) != 0;
#else
  return (mask[0] | mask[1] | mask[2] | mask[3]) != 0;
#endif
}

// The portable conversion can be split into narrower ones, so x86 names the instruction.
#if LANES > 4
#define WIDEN(x, first) NATIVE(cvtps_pd)(__builtin_shufflevector(x, x, HALF(first)))
#elif defined(NATIVE)
#define WIDEN(x, first) _mm_cvtps_pd(first ? (floats)_mm_movehl_ps(x, x) : x)
#else
#define WIDEN(x, first) __builtin_convertvector(__builtin_shufflevector(x, x, HALF(first)), doubles)
#endif
INLINE doubles low_half(floats x) { return WIDEN(x, 0); }
INLINE doubles high_half(floats x) { return WIDEN(x, LANES / 2); }
INLINE doubles both_halves(floats x) { return low_half(x) + high_half(x); }

INLINE double total_of(doubles x) {
  double total = x[0];
  UNROLLED for (int lane = 1; lane < LANES / 2; lane++) total += x[lane];
  return total;
}

INLINE double sum_lanes(floats x) { return total_of(both_halves(x)); }

/** 2^x for x within [-126, 127]. */
INLINE floats exp2_unchecked(floats x) {
  const float rounder = 12582912 + 127;
  floats rounded = x + rounder;
  floats rest = x - (rounded - rounder);
  floats square = rest * rest;
  floats low = rest * 0.693146978f + 1;
  floats middle = rest * 0.055507338f + 0.240222419f;
  floats high = rest * 0.001326476f + 0.009671523f;
  return ((high * square + middle) * square + low) * (floats)((ints)rounded << 23);
}

INLINE floats decay(floats x) { return exp2_unchecked(at_least(magnitude(x) * -LOG2_E, splat(-60))); }

/** A long product with its exponents split off, so that a row needs one logarithm. */
typedef struct {
  floats mantissas;
  ints exponents;
} product;

INLINE product empty_product(void) { return (product){splat(1), {0}}; }

INLINE product times(product so_far, floats factor) {
  ints bits = (ints)(so_far.mantissas * factor);
  return (product){(floats)((bits & 0x007fffff) | 0x3f800000), so_far.exponents + (bits >> 23) - 127};
}

INLINE double log_of(product whole) {
  doubles pairs = low_half(whole.mantissas) * high_half(whole.mantissas);
  double mantissa = 1;
  UNROLLED for (int lane = 0; lane < LANES / 2; lane++) mantissa *= pairs[lane];
  return log(mantissa) + M_LN2 * sum_lanes(__builtin_convertvector(whole.exponents, floats));
}

/** Only for the rare cells in a far tail. */
static inline double log_phi(double x) { return log(0.5 * erfc(-x * M_SQRT1_2)); }
