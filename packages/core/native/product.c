// Cuts the loops of a product into the lanes of a vector, the block that a kernel runs, and the rest.
#include "pieces.h"

typedef struct {
  const Arithmetic *arithmetic;
  Block *block;
  // The lanes follow the fastest loops of this tensor.
  int leader, width;
} Product;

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
  return last == 0 ? SAME : isInARow ? IN_A_ROW : 2 * last < width ? NEAR : FAR;
}

// The rough number of operations if the lanes follow one tensor. Lanes that lie far apart are moved one by one.
static double effortOf(const Loops *given, int leader, int width, Table *lanes) {
  Loops loops;
  int multiple;
  copyLoops(&loops, given);
  takeLanes(&loops, leader, width, lanes, &multiple);
  double effort = iterations(given, ANY_ROLE) / lanes->count;
  for (int side = 0; side < SIDES; side++) {
    double vectors = entriesOf(&loops, side);
    if (side == RESULT) vectors *= 2 + iterations(&loops, TERM) / MOST_TERMS;
    effort += vectors * (spreadOf(lanes, side, width) == FAR ? 3 * lanes->count : 1);
  }
  return effort;
}

static void describeLanes(Tensor *tensor, const Table *lanes, int side, int width) {
  tensor->spread = spreadOf(lanes, side, width);
  for (int lane = 0; lane < width; lane++) tensor->offsets[lane] = lane < lanes->count ? lanes->at[side][lane] : 0;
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

// Sums run innermost, while their part of the result is in the cache, and then the loops with the role `next`.
// Returns the number of levels that are sums.
static int nest(Odometer *odometer, const Loops *loops, unsigned next) {
  odometer->levels = 0;
  surround(odometer, loops, TERM);
  int sums = odometer->levels;
  surround(odometer, loops, next);
  surround(odometer, loops, ANY_ROLE & ~(TERM | next));
  return sums;
}

// Runs a kernel at every iteration of `blocks`, in every one of the `pieces`.
static void runBlocks(BlockKernel *kernel, Block *block, const Loops *blocks, const Loops *pieces, Copy copies[2],
                      int64_t from[SIDES], bool add) {
  Odometer inner, outer;
  // A copy of the left operand serves all its columns before the next is made.
  const int innerSums = nest(&inner, blocks, 0), outerSums = nest(&outer, pieces, COLUMN);
  int outerLevel = outerSums;
  block->packedFrom = -1;
  do {
    int64_t start[SIDES] = {0, 0, from[RESULT]};
    for (int side = LEFT; side <= RIGHT; side++) start[side] = copyPiece(block, side, &copies[side], from[side]);
    int innerLevel = innerSums;
    do kernel(block, start, add || innerLevel < innerSums || outerLevel < outerSums);
    while ((innerLevel = advance(&inner, start)) < inner.levels);
  } while ((outerLevel = advance(&outer, from)) < outer.levels);
}

// Fewer products of vectors than this do not repay packing.
enum { LEAST_TILED = 32 };

// The least stride in the left operand of the loops that have a role.
static int64_t leastStride(const Loops *loops, Role role) {
  int64_t least = INT64_MAX;
  for (const Loop *loop = loops->at; loop < loops->at + loops->count; loop++)
    if (loop->size > 1 && roleOf(loop) == role && loop->stride[LEFT] < least) least = loop->stride[LEFT];
  return least;
}

static bool hasFarTerms(const Loops *loops) { return leastStride(loops, TERM) > leastStride(loops, ROW); }

// Decides how the tiles read their rows, and moves a block's iterations from the loops into its tables.
static void takeBlock(const Product *product, Loops *loops, bool isTiled, bool isCopied) {
  Block *block = product->block;
  Spread spread = block->tensors[LEFT].spread;
  bool isThin = iterations(loops, COLUMN) <= 4 || iterations(loops, TERM) <= 4;
  bool hasVectors = spread == IN_A_ROW && block->lanes == product->width;
  // Rows that are read again are packed, unless their copy already keeps them in the cache.
  bool isDirect = (hasVectors || spread == NEAR) && (isThin || isCopied);
  block->rowSource = spread == SAME ? ENTRIES : !isDirect ? PACKED : hasVectors ? VECTORS : SHUFFLED;
  int mostTerms = isTiled && block->rowSource == PACKED ? MOST_PACKED_TERMS : MOST_TERMS;
  if (!isCopied && isThin && hasVectors && hasFarTerms(loops)) mostTerms = MOST_STREAMS;
  take(loops, TERM, mostTerms, &block->terms);
  take(loops, isTiled ? ROW : ROW | COLUMN | BATCH, MOST_ROWS, &block->rows);
  take(loops, COLUMN, isTiled ? MOST_COLUMNS : 1, &block->columns);
  // The last tile reads its last row again in place of those that it lacks.
  for (int row = block->rows.count; row % TILE_ROWS != 0; row++)
    block->rows.at[LEFT][row] = block->rows.at[LEFT][row - 1];
}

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
  for (int side = 0; side < SIDES; side++) {
    describeLanes(&block->tensors[side], &block->rows, side, product->width);
    if (block->tensors[side].spread == NEAR) product->arithmetic->prepare(&block->tensors[side]);
  }
  double rows = iterations(&loops, ROW), columns = iterations(&loops, COLUMN), depth = iterations(&loops, TERM);
  bool isExchanged = columns > rows;
  if (isExchanged) {
    exchangeTensors(block);
    exchange(start);
    for (int at = 0; at < loops.count; at++) exchange(loops.at[at].stride);
  }
  bool isTiled = product->arithmetic->tiles && rows * columns > 1 && rows * columns * depth >= LEAST_TILED;
  Loops pieces;
  Copy copies[2];
  pieces.count = 0;
  if (isTiled && hasFarTerms(&loops)) cutPiece(block, &loops, &pieces);
  for (int side = LEFT; side <= RIGHT; side++) {
    copies[side].source = NULL;
    if (pieces.count > 0) beginCopies(block, side, &loops, &copies[side]);
  }
  takeBlock(product, &loops, isTiled, copies[LEFT].source);
  BlockKernel *kernel = isTiled ? product->arithmetic->tiles : product->arithmetic->stream;
  runBlocks(kernel, block, &loops, &pieces, copies, start, add);
  for (int side = LEFT; side <= RIGHT; side++) endCopies(block, side, &copies[side]);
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
  block->entryBytes = arithmetic->entryBytes;
  run(&product, &loops, (int64_t[SIDES]){0}, add || product.leader != RESULT);
}
