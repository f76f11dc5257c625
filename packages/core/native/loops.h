// Lists of loops, and the way through their iterations.
#pragma once
#include <string.h>

#include "kernels.h"

// Taking iterations out of the loops never adds one.
typedef struct {
  int count;
  Loop at[MOST_LOOPS];
} Loops;

typedef enum { ROW = 1, COLUMN = 2, TERM = 4, BATCH = 8, ANY_ROLE = 15 } Role;

static inline Role roleOf(const Loop *loop) {
  if (loop->stride[RESULT] == 0) return TERM;
  return loop->stride[RIGHT] == 0 ? ROW : loop->stride[LEFT] == 0 ? COLUMN : BATCH;
}

static inline double iterations(const Loops *loops, unsigned roles) {
  double count = 1;
  for (int at = 0; at < loops->count; at++)
    if (roleOf(&loops->at[at]) & roles) count *= (double)loops->at[at].size;
  return count;
}

// How many entries of a tensor the loops touch.
static inline double entriesOf(const Loops *loops, int side) {
  double count = 1;
  for (int at = 0; at < loops->count; at++)
    if (loops->at[at].stride[side] != 0) count *= (double)loops->at[at].size;
  return count;
}

static inline void copyLoops(Loops *target, const Loops *source) {
  target->count = source->count;
  memcpy(target->at, source->at, (size_t)source->count * sizeof(Loop));
}

typedef struct {
  int levels;
  const Loop *loops[MOST_LOOPS];
  int64_t done[MOST_LOOPS];
} Odometer;

// Puts the loops that have one of the `roles` around those that an odometer has.
static inline void surround(Odometer *odometer, const Loops *loops, unsigned roles) {
  for (const Loop *loop = loops->at; loop < loops->at + loops->count; loop++) {
    if (loop->size == 1 || !(roleOf(loop) & roles)) continue;
    odometer->done[odometer->levels] = 0;
    odometer->loops[odometer->levels++] = loop;
  }
}

// Moves the positions to the next iteration. Returns the level that went on, which is `levels` after the last.
static inline int advance(Odometer *odometer, int64_t positions[SIDES]) {
  for (int level = 0; level < odometer->levels; level++) {
    const Loop *loop = odometer->loops[level];
    int64_t steps = ++odometer->done[level] < loop->size ? 1 : 1 - loop->size;
    for (int side = 0; side < SIDES; side++) positions[side] += steps * loop->stride[side];
    if (steps == 1) return level;
    odometer->done[level] = 0;
  }
  return odometer->levels;
}

// A long loop runs in blocks of a multiple of this, and a rest.
enum { ROUND_LENGTH = 64 };
