// Exponentials and logarithms of vectors, to a rounding or two.
#include "vectors.h"

// Adding this to a small whole number leaves that number in the lowest bits.
#define SHIFT 0x1.8p52

// e^gap for a gap of at most 0. The NaN between two zero weights counts as the floor, whose power changes no sum.
INLINE Doubles exponentials(Doubles gap) {
  gap = largestDoubles(gap, SPLAT(Doubles, -700.0));
  // It is 2^n times the series of a rest of at most ln 2 / 2. The first part of ln 2 multiplies exactly.
  Doubles shifted = gap * 1.4426950408889634 + SHIFT;
  Doubles rest = gap - (shifted - SHIFT) * 0x1.62e42fee00000p-1 - (shifted - SHIFT) * 0x1.a39ef35793c76p-33;
  double coefficient = 1.0 / 6227020800;
  Doubles series = SPLAT(Doubles, coefficient);
  UNROLLED for (int power = 13; power > 0; power--) series = series * rest + (coefficient *= power);
  return (Doubles)((Longs)series + ((Longs)shifted - (Longs)SPLAT(Doubles, SHIFT)) * ((int64_t)1 << 52));
}

// The logarithm of a positive number: n·ln 2, and 2·atanh((m − 1) / (m + 1)) for the m between √½ and √2.
INLINE Doubles logarithms(Doubles value) {
  Longs power = ((Longs)value - (Longs)SPLAT(Doubles, 0.7071067811865476)) >> 52;
  Doubles rest = (Doubles)((Longs)value - power * ((int64_t)1 << 52));
  Doubles z = (rest - 1) / (rest + 1), series = {0};
  UNROLLED for (int odd = 21; odd > 0; odd -= 2) series = series * (z * z) + 2.0 / odd;
  return ((Doubles)(power + (Longs)SPLAT(Doubles, SHIFT)) - SHIFT) * 0.6931471805599453 + series * z;
}

static __attribute__((noinline)) Doubles addLogarithms(Doubles a, Doubles b) {
  Doubles high = largestDoubles(a, b);
  return high + logarithms(1 + exponentials(leastDoubles(a, b) - high));
}
