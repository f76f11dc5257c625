// Single passes over an array. Those on whole numbers are plain loops, which compilers vectorise.
#pragma once
#include "vectors.h"

// The vector at a position of an array, with `filler` in the lanes past its end.
INLINE Doubles doublesAt(const double *values, int64_t at, int64_t length, double filler) {
  if (at + DOUBLES <= length) return *(const Doubles *)(values + at);
  Doubles vector = SPLAT(Doubles, filler);
  copyPart(&vector, values + at, (int)(length - at) * 8);
  return vector;
}

static void measure(const double *values, int64_t length, double skip, double found[3]) {
  Doubles sum = {0}, largest = {0};
  Longs fractions = {0};
  for (int64_t at = 0; at < length; at += DOUBLES) {
    Doubles vector = doublesAt(values, at, length, 0);
    Doubles size = (Doubles)((Longs)magnitudes(vector) & (Longs)(vector != skip));
    sum += size;
    largest = largestDoubles(size, largest);
    // From 2^52 on every double is whole, and below it adding that rounds to a whole number.
    Doubles small = leastDoubles(size, SPLAT(Doubles, 0x1p52));
    fractions |= (Longs)(small + 0x1p52 - 0x1p52) ^ (Longs)small;
  }
  found[0] = 0;
  found[1] = fabs(leastLane(-largest));
  found[2] = 1;
  for (int lane = 0; lane < DOUBLES; lane++) {
    found[0] += sum[lane];
    if (fractions[lane]) found[2] = 0;
  }
}

static void range(const double *values, int64_t length, double found[2]) {
  Doubles least = SPLAT(Doubles, (double)INFINITY), largest = -least;
  for (int64_t at = 0; at < length; at += DOUBLES) {
    Doubles size = magnitudes(doublesAt(values, at, length, 0));
    // A zero becomes NaN, which is passed over.
    size = (Doubles)((Longs)size | (Longs)(size == 0));
    least = leastDoubles(size, least);
    largest = largestDoubles(size, largest);
  }
  found[0] = leastLane(least);
  found[1] = -leastLane(-largest);
}

// Runs some statements with `Entry` as the type of lanes of `entryBytes`.
#define IN_LANES(...)       \
  if (entryBytes == 2) {    \
    typedef uint16_t Entry; \
    __VA_ARGS__             \
  } else {                  \
    typedef uint32_t Entry; \
    __VA_ARGS__             \
  }

static void lower(void *lanes, int entryBytes, int64_t length, double found[2]) {
  IN_LANES({
    Entry *costs = lanes, least = FORBIDDEN(Entry), above = 0;
    for (int64_t at = 0; at < length; at++) {
      // One more than a forbidden entry wraps round to 0.
      Entry next = (Entry)(costs[at] + 1) & FORBIDDEN(Entry);
      least = costs[at] < least ? costs[at] : least;
      above = next > above ? next : above;
    }
    found[0] = above > 0 ? least : 0;
    found[1] = above > 0 ? above - 1 : 0;
    if (found[0] == 0) return;
    for (int64_t at = 0; at < length; at++) costs[at] = (Entry)(costs[at] - (costs[at] == FORBIDDEN(Entry) ? 0 : least));
  })
}

static void narrow(const double *values, void *lanes, int entryBytes, int64_t length, double floor) {
  IN_LANES(for (int64_t at = 0; at < length; at++) {
    double cost = values[at] - floor;
    cost = cost < FORBIDDEN(Entry) ? cost : FORBIDDEN(Entry);
    ((Entry *)lanes)[at] = (Entry)(int32_t)(cost > 0 ? cost : 0);
  })
}

static void widen(const void *lanes, double *values, int entryBytes, int64_t length, double floor) {
  IN_LANES(for (int64_t at = 0; at < length; at++) {
    int32_t cost = (int32_t)((const Entry *)lanes)[at];
    values[at] = cost + (cost == (int32_t)FORBIDDEN(Entry) ? (double)INFINITY : floor);
  })
}

// A band of this many rows is read side by side, so that whole lines of the cache are written.
enum { BAND = 16 };

static void transpose(const double *source, int64_t rows, int64_t columns, int64_t rowStride, double *target) {
  for (int64_t left = 0; left < columns; left += 16 * BAND) {
    int64_t right = left + 16 * BAND < columns ? left + 16 * BAND : columns;
    for (int64_t top = 0; top < rows; top += BAND) {
      int64_t bottom = top + BAND < rows ? top + BAND : rows;
      for (int64_t column = left; column < right; column++)
        for (int64_t row = top; row < bottom; row++) target[column * rows + row] = source[row * rowStride + column];
    }
  }
}
