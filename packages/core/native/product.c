// Cuts the loops of a product into the lanes of a vector, the block that a kernel runs, and the rest.
#include <string.h>

#include "kernels.h"

// Taking the lanes out of the loops never adds one.
typedef struct {
  int count;
  Loop at[MOST_LOOPS];
} Loops;

typedef struct {
  const Arithmetic *arithmetic;
  Block *block;
  // The lanes follow the fastest loops of this tensor.
  int leader, width;
} Product;

typedef enum { ROW = 1, COLUMN = 2, TERM = 4, BATCH = 8 } Role;

static Role roleOf(const Loop *loop) {
  if (loop->stride[RESULT] == 0) return TERM;
  return loop->stride[RIGHT] == 0 ? ROW : loop->stride[LEFT] == 0 ? COLUMN : BATCH;
}

static double iterations(const Loops *loops, unsigned roles) {
  double count = 1;
  for (int at = 0; at < loops->count; at++)
    if (roleOf(&loops->at[at]) & roles) count *= (double)loops->at[at].size;
  return count;
}

static void copyLoops(Loops *target, const Loops *source) {
  target->count = source->count;
  memcpy(target->at, source->at, (size_t)source->count * sizeof(Loop));
}

static void startTable(Table *table) {
  table->count = 1;
  for (int side = 0; side < SIDES; side++) table->at[side][0] = 0;
}

// Moves the fastest `factor` iterations of a loop into a table.
static void carve(Loop *loop, int factor, Table *table) {
  for (int side = 0; side < SIDES; side++) {
    int64_t *at = table->at[side];
    for (int next = table->count; next < factor * table->count; next++)
      at[next] = at[next - table->count] + loop->stride[side];
    loop->stride[side] *= factor;
  }
  loop->size /= factor;
  table->count *= factor;
}

// Fills a table with up to `most` iterations of the loops that have one of the `roles`, the fastest first.
static void take(Loops *loops, unsigned roles, int most, Table *table) {
  startTable(table);
  for (int at = 0; at < loops->count; at++) {
    Loop *loop = &loops->at[at];
    if (!(roleOf(loop) & roles)) continue;
    int factor = loop->size < most / table->count ? (int)loop->size : most / table->count;
    while (loop->size % factor != 0) factor--;
    if (factor > 1) carve(loop, factor, table);
  }
}

// Takes the lanes. Returns a loop that they do not divide, with the `multiple` that they would, or -1.
static int takeLanes(Loops *loops, int leader, int width, Table *lanes, int *multiple) {
  startTable(lanes);
  for (int at = 0; at < loops->count && 2 * lanes->count <= width; at++) {
    Loop *loop = &loops->at[at];
    if (loop->size == 1 || loop->stride[leader] != lanes->count) continue;
    int room = width / lanes->count;
    bool divides = loop->size <= room || loop->size % room == 0;
    carve(loop, loop->size < room ? (int)loop->size : room, lanes);
    *multiple = room;
    if (!divides) return at;
    at = -1;
  }
  return -1;
}

static Spread spreadOf(const Table *lanes, int side, int width) {
  bool isInARow = true;
  for (int lane = 0; lane < lanes->count; lane++) isInARow &= lanes->at[side][lane] == lane;
  int64_t last = lanes->at[side][lanes->count - 1];
  if (side == RESULT) return isInARow ? IN_A_ROW : FAR;
  return last == 0 ? SAME : isInARow ? IN_A_ROW : last < width ? NEAR : FAR;
}

// The rough number of operations if the lanes follow one tensor. Lanes that lie far apart are moved one by one.
static double effortOf(const Loops *given, int leader, int width, Table *lanes) {
  Loops loops;
  int multiple;
  copyLoops(&loops, given);
  takeLanes(&loops, leader, width, lanes, &multiple);
  double effort = iterations(given, ROW | COLUMN | TERM | BATCH) / lanes->count;
  for (int side = 0; side < SIDES; side++) {
    double vectors = 1;
    for (int at = 0; at < loops.count; at++)
      if (loops.at[at].stride[side] != 0) vectors *= (double)loops.at[at].size;
    if (side == RESULT) vectors *= 2 + iterations(&loops, TERM) / MOST_TERMS;
    effort += vectors * (spreadOf(lanes, side, width) == FAR ? 3 * lanes->count : 1);
  }
  return effort;
}

static void describeLanes(Tensor *tensor, const Table *lanes, int side, int width, int entryBytes) {
  tensor->spread = spreadOf(lanes, side, width);
  for (int lane = 0; lane < width; lane++) {
    int64_t offset = tensor->offsets[lane] = lane < lanes->count ? lanes->at[side][lane] : 0;
    uint32_t word = (uint32_t)offset;
    uint16_t half = (uint16_t)offset;
    if (entryBytes == 8) memcpy(tensor->pattern + 8 * lane, &offset, 8);
    else if (entryBytes == 4) memcpy(tensor->pattern + 4 * lane, &word, 4);
    else memcpy(tensor->pattern + 2 * lane, &half, 2);
  }
}

static void exchangeTensors(Block *block) {
  Tensor left = block->tensors[LEFT];
  block->tensors[LEFT] = block->tensors[RIGHT];
  block->tensors[RIGHT] = left;
}

static void exchange(int64_t sides[SIDES]) {
  int64_t left = sides[LEFT];
  sides[LEFT] = sides[RIGHT];
  sides[RIGHT] = left;
}

// Runs a kernel at every iteration of the loops. Sums run innermost, while their block of the result is in the cache.
static void runBlocks(BlockKernel *kernel, Block *block, const Loops *loops, int64_t start[SIDES], bool add) {
  const Loop *order[MOST_LOOPS];
  int64_t done[MOST_LOOPS];
  int levels = 0, sums = 0;
  for (int pass = 0; pass < 2; pass++) {
    sums = levels;
    for (int at = 0; at < loops->count; at++) {
      if (loops->at[at].size == 1 || (roleOf(&loops->at[at]) == TERM) != (pass == 0)) continue;
      done[levels] = 0;
      order[levels++] = &loops->at[at];
    }
  }
  block->packedFrom = -1;
  for (int level = sums;;) {
    kernel(block, start, add || level < sums);
    for (level = 0; level < levels; level++) {
      int64_t steps = ++done[level] < order[level]->size ? 1 : 1 - order[level]->size;
      for (int side = 0; side < SIDES; side++) start[side] += steps * order[level]->stride[side];
      if (steps == 1) break;
      done[level] = 0;
    }
    if (level == levels) return;
  }
}

// Fewer products of vectors than this do not repay packing.
enum { LEAST_TILED = 32 };

// The processor fetches ahead in about this many places at once.
enum { MOST_STREAMS = 8 };

// The least stride in the left operand of the loops that have a role.
static int64_t leastStride(const Loops *loops, Role role) {
  int64_t least = INT64_MAX;
  for (const Loop *loop = loops->at; loop < loops->at + loops->count; loop++)
    if (loop->size > 1 && roleOf(loop) == role && loop->stride[LEFT] < least) least = loop->stride[LEFT];
  return least;
}

// A long loop runs in blocks of a multiple of this, and a rest.
enum { ROUND_LENGTH = 64 };

static void run(const Product *product, const Loops *given, const int64_t from[SIDES], bool add) {
  Block *block = product->block;
  Loops loops;
  copyLoops(&loops, given);
  int64_t start[SIDES] = {from[LEFT], from[RIGHT], from[RESULT]};
  int multiple = ROUND_LENGTH, awkward = -1;
  for (int at = 0; at < loops.count; at++)
    if (loops.at[at].size > ROUND_LENGTH && loops.at[at].size % ROUND_LENGTH != 0) awkward = at;
  // The table of the rows is free until the lanes are described.
  if (awkward < 0) awkward = takeLanes(&loops, product->leader, product->width, &block->rows, &multiple);
  if (awkward >= 0) {
    copyLoops(&loops, given);
    Loop *loop = &loops.at[awkward];
    int64_t rest = loop->size % multiple;
    loop->size -= rest;
    run(product, &loops, start, add);
    for (int side = 0; side < SIDES; side++) start[side] += loop->size * loop->stride[side];
    loop->size = rest;
    run(product, &loops, start, add || roleOf(loop) == TERM);
    return;
  }

  block->lanes = block->rows.count;
  for (int side = 0; side < SIDES; side++)
    describeLanes(&block->tensors[side], &block->rows, side, product->width, product->arithmetic->entryBytes);
  double rows = iterations(&loops, ROW), columns = iterations(&loops, COLUMN), depth = iterations(&loops, TERM);
  bool isExchanged = columns > rows;
  double fewer = isExchanged ? rows : columns;
  if (isExchanged) {
    exchangeTensors(block);
    exchange(start);
    for (int at = 0; at < loops.count; at++) exchange(loops.at[at].stride);
  }
  bool isTiled = product->arithmetic->tiles && rows * columns > 1 && rows * columns * depth >= LEAST_TILED;
  // Terms that lie far apart compete for the same lines of the cache, so rows that are read again are packed.
  Spread spread = block->tensors[LEFT].spread;
  bool isThin = fewer <= 4 || depth <= 4;
  bool hasVectors = spread == IN_A_ROW && block->lanes == product->width;
  block->rowSource = spread == SAME ? ENTRIES : hasVectors && isThin ? VECTORS : PACKED;
  int mostTerms = isTiled && block->rowSource == PACKED ? MOST_PACKED_TERMS : MOST_TERMS;
  if (isThin && hasVectors && leastStride(&loops, TERM) > leastStride(&loops, ROW)) mostTerms = MOST_STREAMS;
  take(&loops, TERM, mostTerms, &block->terms);
  take(&loops, isTiled ? ROW : ROW | COLUMN | BATCH, MOST_ROWS, &block->rows);
  take(&loops, COLUMN, isTiled ? MOST_COLUMNS : 1, &block->columns);
  // The last tile reads its last row again in place of those that it lacks.
  for (int row = block->rows.count; row % TILE_ROWS != 0; row++)
    block->rows.at[LEFT][row] = block->rows.at[LEFT][row - 1];
  runBlocks(isTiled ? product->arithmetic->tiles : product->arithmetic->stream, block, &loops, start, add);
  if (isExchanged) exchangeTensors(block);
}

void multiply(const Kernels *kernels, int type, Block *block, const Loop *given, int count, bool add) {
  const Arithmetic *arithmetic = &kernels->arithmetics[type];
  Product product = {arithmetic, block, RESULT, kernels->vectorBytes / arithmetic->entryBytes};
  Loops loops;
  loops.count = count;
  memcpy(loops.at, given, (size_t)count * sizeof(Loop));
  double least = effortOf(&loops, RESULT, product.width, &block->rows);
  for (int side = LEFT; side <= RIGHT; side++) {
    double effort = effortOf(&loops, side, product.width, &block->rows);
    if (effort >= least) continue;
    least = effort;
    product.leader = side;
  }
  // Lanes that follow an operand may share an entry of the result, so they can only be summed into it.
  if (product.leader != RESULT && !add) arithmetic->clear(block->tensors[RESULT].data, block->tensors[RESULT].length);
  run(&product, &loops, (int64_t[SIDES]){0}, add || product.leader != RESULT);
}
