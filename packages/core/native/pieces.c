#include "pieces.h"

#include <math.h>

// Tensors that take no more than this together stay in the cache as they lie. The result of a piece may be larger,
// since it is written once.
enum { MOST_UNCUT_BYTES = 1 << 19, MOST_RESULT_BYTES = 1 << 20 };

// Starting on a row somewhere else in memory takes as long as moving this many bytes.
enum { JUMP_BYTES = 512 };

// How many entries the lanes reach over.
static int64_t spanOf(const Block *block, int side) {
  return block->tensors[side].spread == FAR ? block->lanes : block->tensors[side].offsets[block->lanes - 1] + 1;
}

// The entries that lie in a row from the start of a piece of a tensor.
static int64_t rowLength(const Block *block, const Loops *piece, int side) {
  int64_t length = spanOf(block, side);
  for (int at = 0; at < piece->count; at++) {
    if (piece->at[at].size == 1 || piece->at[at].stride[side] != length) continue;
    length *= piece->at[at].size;
    at = -1;
  }
  return length;
}

static double bytesOf(const Block *block, const Loops *loops, int side) {
  return entriesOf(loops, side) * (double)(spanOf(block, side) * block->entryBytes);
}

// The bytes that a piece moves for each of its products, where each row counts for more. Infinite if it does not fit.
static double trafficOf(const Block *block, const Loops *piece, double depth) {
  double traffic = 0;
  for (int side = 0; side < SIDES; side++) {
    double bytes = bytesOf(block, piece, side);
    if (bytes > (side == RESULT ? (double)MOST_RESULT_BYTES : (double)MOST_PIECE_BYTES)) return INFINITY;
    double passes = 1 + JUMP_BYTES / (double)(rowLength(block, piece, side) * block->entryBytes);
    // The result goes to memory and back once for all terms, and through the cache for each piece of them.
    if (side == RESULT) passes = 2 * passes * iterations(piece, TERM) / depth + .25;
    traffic += bytes * passes;
  }
  return traffic / iterations(piece, ANY_ROLE);
}

static int64_t leastFactor(int64_t number) {
  int64_t factor = 2;
  while (factor <= ROUND_LENGTH && number % factor != 0) factor++;
  return factor <= ROUND_LENGTH ? factor : number;
}

// The piece grows by the fastest loop of whichever role lowers its traffic most, until nothing more fits.
void cutPiece(const Block *block, Loops *piece, Loops *rest) {
  double bytes = 0;
  for (int side = 0; side < SIDES; side++) bytes += bytesOf(block, piece, side);
  if (bytes <= MOST_UNCUT_BYTES) return;
  double depth = iterations(piece, TERM);
  copyLoops(rest, piece);
  for (int at = 0; at < piece->count; at++) piece->at[at].size = 1;
  for (;;) {
    double before = trafficOf(block, piece, depth), most = -INFINITY;
    int best = -1;
    unsigned tried = 0;
    for (int at = 0; at < piece->count; at++) {
      if (rest->at[at].size == 1 || tried & roleOf(&rest->at[at])) continue;
      tried |= roleOf(&rest->at[at]);
      int64_t factor = leastFactor(rest->at[at].size);
      piece->at[at].size *= factor;
      double gain = (before - trafficOf(block, piece, depth)) / (1 - 1 / (double)factor);
      piece->at[at].size /= factor;
      if (gain <= most) continue;
      most = gain;
      best = at;
    }
    if (best < 0) return;
    int64_t factor = leastFactor(rest->at[best].size);
    piece->at[best].size *= factor;
    rest->at[best].size /= factor;
    for (int side = 0; side < SIDES; side++) rest->at[best].stride[side] *= factor;
  }
}

void beginCopies(Block *block, int side, Loops *piece, Copy *copy) {
  Tensor *tensor = &block->tensors[side];
  int64_t bytes = block->entryBytes, length = rowLength(block, piece, side), line = WIDEST_VECTOR / bytes;
  int64_t rows = 1, reach = spanOf(block, side);
  for (const Loop *loop = piece->at; loop < piece->at + piece->count; loop++) {
    if (loop->stride[side] >= length) rows *= loop->size;
    else reach += (loop->size - 1) * loop->stride[side];
  }
  // A caller's strides may interleave or overlap, and then the short ones lead out of the row.
  if (tensor->spread == FAR || reach > length || rows <= MOST_STREAMS || length < line) return;
  // An odd number of lines from one row to the next spreads them over the cache. It at most doubles a row.
  int64_t stride = length < 2 * line ? length : ((length + line - 1) / line | 1) * line;
  copy->rows.count = 0;
  for (Loop *loop = piece->at; loop < piece->at + piece->count; loop++) {
    if (loop->size == 1 || loop->stride[side] < length) continue;
    copy->rows.at[copy->rows.count++] = (Loop){loop->size, {loop->stride[side] * bytes, 0, stride * bytes}};
    loop->stride[side] = stride;
    stride *= loop->size;
  }
  copy->source = tensor->data;
  copy->length = tensor->length;
  copy->rowBytes = length * bytes;
  copy->from = -1;
  tensor->data = block->stages[side];
  tensor->length = (int64_t)sizeof block->stages[side] / bytes;
}

int64_t copyPiece(Block *block, int side, Copy *copy, int64_t from) {
  if (!copy->source) return from;
  if (copy->from == from) return 0;
  copy->from = from;
  if (side == RIGHT) block->packedFrom = -1;
  Odometer odometer;
  odometer.levels = 0;
  surround(&odometer, &copy->rows, ANY_ROLE);
  int64_t at[SIDES] = {from * block->entryBytes, 0, 0};
  do memcpy(block->stages[side] + at[RESULT], copy->source + at[LEFT], (size_t)copy->rowBytes);
  while (advance(&odometer, at) < odometer.levels);
  return 0;
}

void endCopies(Block *block, int side, const Copy *copy) {
  if (!copy->source) return;
  block->tensors[side].data = (void *)copy->source;
  block->tensors[side].length = copy->length;
}
