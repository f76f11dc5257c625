// The min-plus sweep over a chain of tables, from its last site to its first. Ties go to the lowest value.
#include "kernels.h"
#include "scans.h"

// The least of `row + prepared`, whose end is padded with infinities. Notes where it is, and whether another is close.
INLINE double bestInRow(const double *row, const double *prepared, int columns, double closeness, uint32_t *choice,
                        bool *isClose) {
  const int whole = columns / DOUBLES * DOUBLES;
  Doubles tail = SPLAT(Doubles, (double)INFINITY);
  if (whole < columns) tail = doublesAt(row, whole, columns, 0) + *(const Doubles *)(prepared + whole);
#define COSTS(at) (*(const Doubles *)(row + (at)) + *(const Doubles *)(prepared + (at)))
  Doubles best = tail;
  int at = 0;
  for (; at + 2 * DOUBLES <= whole; at += 2 * DOUBLES) {
    // The sweep goes down through the tables, which the processor does not foresee.
    for (int line = 0; line < 2 * DOUBLES; line += 8) __builtin_prefetch((const void *)((uintptr_t)(row + at + line) - 4096));
    best = leastDoubles(best, leastDoubles(COSTS(at), COSTS(at + DOUBLES)));
  }
  if (at < whole) best = leastDoubles(best, COSTS(at));
  double least = leastLane(best);
  *choice = 0;
  if (least == INFINITY) return least;
  // With a margin, a second hit may be taken for the best; but it also makes the row close, so that nothing rests on it.
  const Doubles limit = SPLAT(Doubles, least + closeness);
  unsigned tailHits = lanesAtMost(tail, limit);
  int count = __builtin_popcount(tailHits);
  uint32_t first = (uint32_t)(whole + __builtin_ctz(tailHits | 1u << DOUBLES));
  for (at = whole; at > 0;) {
    uint64_t hits = 0;
    for (int bottom = at > 64 ? at - 64 : 0; at > bottom; at -= DOUBLES)
      hits = hits << DOUBLES | lanesAtMost(COSTS(at - DOUBLES), limit);
    // Arithmetic in place of a branch, which could not be predicted.
    first ^= (first ^ (uint32_t)(at + __builtin_ctzll(hits | 1ull << 63))) & -(uint32_t)(hits != 0);
    count += __builtin_popcountll(hits);
  }
#undef COSTS
  *choice = first;
  *isClose |= count > 1;
  return least;
}

static bool sweep(Stretch stretch) {
  bool isClose = false;
  double *vector = stretch.vector, *prepared = stretch.spare;
  for (int64_t site = stretch.sites - 1; site >= 0; site--) {
    int rows = stretch.dims[site * stretch.dimStep], columns = stretch.dims[(site + 1) * stretch.dimStep];
    stretch.unary -= columns;
    stretch.choices -= (int64_t)rows * stretch.choiceBytes;
    // The vector loses its minimum, so that its size follows the weights and not the length.
    Doubles lowest = SPLAT(Doubles, (double)INFINITY);
    for (int at = 0; at < columns; at += DOUBLES) lowest = leastDoubles(lowest, doublesAt(vector, at, columns, INFINITY));
    double least = leastLane(lowest) < INFINITY ? leastLane(lowest) : 0;
    for (int at = 0; at < columns; at += DOUBLES)
      *(Doubles *)(prepared + at) = doublesAt(vector, at, columns, INFINITY) - least + doublesAt(stretch.unary, at, columns, 0);
    for (int row = rows - 1; row >= 0; row--) {
      uint32_t choice;
      stretch.pairwise -= columns;
      vector[row] = bestInRow(stretch.pairwise, prepared, columns, stretch.closeness, &choice, &isClose);
      if (stretch.choiceBytes == 1) stretch.choices[row] = (uint8_t)choice;
      else if (stretch.choiceBytes == 2) ((uint16_t *)stretch.choices)[row] = (uint16_t)choice;
      else ((uint32_t *)stretch.choices)[row] = choice;
    }
  }
  return isClose;
}
