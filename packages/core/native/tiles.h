// The products, written once. kernels.c includes this for each type, with these defined:
// NAME, Entry, Vector, Pattern (integers of the same size), ZERO, and ADD and MULTIPLY on vectors.
#define OWN(name) PASTE(name, NAME)
#define WIDTH ((int)(VECTOR_BYTES / sizeof(Entry)))

static void OWN(clear)(void *data, int64_t length) {
  for (int64_t at = 0; at < length; at++) ((Entry *)data)[at] = ZERO;
}

static __attribute__((noinline)) Vector OWN(gather)(const Tensor *tensor, int64_t at) {
  Vector vector = {0};
  for (int lane = 0; lane < WIDTH; lane++) vector[lane] = ((const Entry *)tensor->data)[at + tensor->offsets[lane]];
  return vector;
}

// AVX2 moves bytes cheaply only within each half of a vector. So both halves are loaded with the same entries.
#if VECTOR_BYTES == 32
static void OWN(prepare)(Tensor *tensor) {
  for (size_t at = 0; at < VECTOR_BYTES; at++)
    tensor->pattern[at] = (unsigned char)((size_t)tensor->offsets[at / sizeof(Entry)] * sizeof(Entry) + at % sizeof(Entry));
}

INLINE Vector OWN(shuffled)(const Entry *entries, Pattern pattern) {
  return (Vector)_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)entries)), (__m256i)pattern);
}
#else
static void OWN(prepare)(Tensor *tensor) {
  Pattern *pattern = (Pattern *)tensor->pattern;
  for (int lane = 0; lane < WIDTH; lane++) (*pattern)[lane] = (uint8_t)tensor->offsets[lane];
}

INLINE Vector OWN(shuffled)(const Entry *entries, Pattern pattern) {
  Vector vector = *(const Vector *)entries;
#ifdef __clang__
  Vector shuffled = {0};
  for (int lane = 0; lane < WIDTH; lane++) shuffled[lane] = vector[pattern[lane]];
  return shuffled;
#else
  return __builtin_shuffle(vector, pattern);
#endif
}
#endif

// What reading a tensor needs, as values that can stay in registers while others are stored.
typedef struct {
  const Tensor *tensor;
  const Entry *data;
  // A whole vector can be read from positions up to this one.
  int64_t last;
  Spread spread;
  Pattern pattern;
} OWN(Reader);

INLINE OWN(Reader) OWN(reader)(const Tensor *tensor) {
  int64_t last = tensor->spread == FAR ? -1 : tensor->length - WIDTH;
  return (OWN(Reader)){tensor, tensor->data, last, tensor->spread, *(const Pattern *)tensor->pattern};
}

// The vector whose first lane is at a position. Nothing is read past the tensor's end.
INLINE Vector OWN(fetch)(OWN(Reader) reader, int64_t at) {
  if (reader.spread == SAME) return SPLAT(Vector, reader.data[at]);
  if (__builtin_expect(at > reader.last, 0)) return OWN(gather)(reader.tensor, at);
  return reader.spread == IN_A_ROW ? *(const Vector *)(reader.data + at) : OWN(shuffled)(reader.data + at, reader.pattern);
}

static __attribute__((noinline)) void OWN(putSome)(const Block *block, Entry *target, Vector sums, bool add) {
  const Tensor *result = &block->tensors[RESULT];
  if (result->spread == IN_A_ROW) {
    if (add) sums = ADD(sums, OWN(fetch)(OWN(reader)(result), target - (Entry *)result->data));
    copyPart(target, &sums, block->lanes * (int)sizeof(Entry));
    return;
  }
  for (int lane = 0; lane < block->lanes; lane++) {
    Entry *entry = target + result->offsets[lane];
    *entry = ADD(SPLAT(Vector, sums[lane]), SPLAT(Vector, *entry))[0];
  }
}

INLINE bool OWN(hasWholeVectors)(const Block *block) {
  return block->lanes == WIDTH && block->tensors[RESULT].spread == IN_A_ROW;
}

INLINE void OWN(put)(const Block *block, bool isWhole, Entry *target, Vector sums, bool add) {
  if (!isWhole) OWN(putSome)(block, target, sums, add);
  else if (add) *(Vector *)target = ADD(sums, *(Vector *)target);
  else *(Vector *)target = sums;
}

static void OWN(stream)(Block *block, const int64_t start[SIDES], bool add) {
  const OWN(Reader) left = OWN(reader)(&block->tensors[LEFT]), right = OWN(reader)(&block->tensors[RIGHT]);
  const Table *rows = &block->rows, *terms = &block->terms;
  Entry *result = (Entry *)block->tensors[RESULT].data + start[RESULT];
  bool isWhole = OWN(hasWholeVectors)(block);
  for (int row = 0, count = rows->count, depth = terms->count; row < count; row++) {
    int64_t inLeft = start[LEFT] + rows->at[LEFT][row], inRight = start[RIGHT] + rows->at[RIGHT][row];
    Vector sums = SPLAT(Vector, ZERO);
#define TERM MULTIPLY(OWN(fetch)(left, inLeft + terms->at[LEFT][term]), OWN(fetch)(right, inRight + terms->at[RIGHT][term]))
#ifdef IN_LOGARITHMS
    // With the largest term taken out first, a sum takes one logarithm.
    Vector shares = {0};
    for (int term = 0; term < depth; term++) sums = largestDoubles(TERM, sums);
    for (int term = 0; depth > 1 && term < depth; term++) shares += exponentials(TERM - sums);
    if (depth > 1) sums += logarithms(shares);
#else
    for (int term = 0; term < depth; term++) sums = ADD(TERM, sums);
#endif
    OWN(put)(block, isWhole, result + rows->at[RESULT][row], sums, add);
  }
}

#ifndef IN_LOGARITHMS
// Puts a tile that is cut off by the last row, or whose vectors are not whole.
static __attribute__((noinline)) void OWN(putOddTile)(const Block *block, const Vector *sums, int row, int across,
                                                      Entry *const *targets, bool add) {
  for (int down = 0; down < TILE_ROWS && row + down < block->rows.count; down++)
    for (int over = 0; over < across; over++)
      OWN(put)(block, OWN(hasWholeVectors)(block), targets[over] + block->rows.at[RESULT][row + down], *sums++, add);
}

// The tiles of `across` columns from row `top` down to `bottom`. The sums of a tile stay in registers.
INLINE void OWN(strip)(const Block *block, RowSource source, const Entry *left, int top, int bottom, int column,
                       int across, Entry *result, bool add) {
  const int depth = block->terms.count, wholeRows = OWN(hasWholeVectors)(block) ? block->rows.count : 0;
  const Pattern pattern = *(const Pattern *)block->tensors[LEFT].pattern;
  const Vector *packedRows = (const Vector *)block->packedRows;
  Entry *targets[TILE_COLUMNS];
  UNROLLED for (int over = 0; over < across; over++) targets[over] = result + block->columns.at[RESULT][column + over];
  for (int row = top; row < bottom; row += TILE_ROWS) {
    const Vector *packedColumns = (const Vector *)block->packedColumns + column * depth;
    const Entry *lines[TILE_ROWS];
    Vector sums[TILE_ROWS][TILE_COLUMNS];
    UNROLLED for (int down = 0; down < TILE_ROWS; down++) {
      lines[down] = left + block->rows.at[LEFT][row + down];
      UNROLLED for (int over = 0; over < across; over++) sums[down][over] = SPLAT(Vector, ZERO);
    }
    const int64_t *term = block->terms.at[LEFT], *end = term + depth;
    do {
      UNROLLED for (int down = 0; down < TILE_ROWS; down++) {
        Vector a;
        if (source == ENTRIES) a = SPLAT(Vector, lines[down][*term]);
        else if (source == VECTORS) a = *(const Vector *)(lines[down] + *term);
        else if (source == SHUFFLED) a = OWN(shuffled)(lines[down] + *term, pattern);
        else a = *packedRows++;
        UNROLLED for (int over = 0; over < across; over++)
          sums[down][over] = ADD(MULTIPLY(a, packedColumns[over]), sums[down][over]);
      }
      packedColumns += across;
    } while (++term < end);
    if (__builtin_expect(row + TILE_ROWS <= wholeRows, 1)) {
      UNROLLED for (int down = 0; down < TILE_ROWS; down++) {
        const int64_t at = block->rows.at[RESULT][row + down];
        UNROLLED for (int over = 0; over < across; over++) OWN(put)(block, true, targets[over] + at, sums[down][over], add);
      }
      continue;
    }
    Vector spilled[TILE_ROWS * TILE_COLUMNS];
    UNROLLED for (int at = 0; at < TILE_ROWS * across; at++) spilled[at] = sums[at / across][at % across];
    OWN(putOddTile)(block, spilled, row, across, targets, add);
  }
}

// The tiles of some rows. Going down them first, each column of the result is written in one stretch.
INLINE void OWN(band)(const Block *block, RowSource source, const Entry *left, int top, int bottom, Entry *result,
                      bool add) {
  for (int column = 0, count = block->columns.count; column < count; column += tileWidth(count - column)) {
    if (tileWidth(count - column) == 1) OWN(strip)(block, source, left, top, bottom, column, 1, result, add);
    else if (tileWidth(count - column) == 2) OWN(strip)(block, source, left, top, bottom, column, 2, result, add);
    else OWN(strip)(block, source, left, top, bottom, column, TILE_COLUMNS, result, add);
  }
}

// Packs `count` lines of an operand in panels of `across`. It goes term by term, since lines mostly lie side by side.
INLINE void OWN(pack)(const Block *block, int side, int64_t start, const int64_t *lines, int count, int across,
                      Vector *packed) {
  const OWN(Reader) reader = OWN(reader)(&block->tensors[side]);
  for (int term = 0, depth = block->terms.count; term < depth; term++, packed += across) {
    int64_t at = start + block->terms.at[side][term];
    for (int first = 0; first < count; first += across)
      for (int line = 0; line < across; line++) packed[first * depth + line] = OWN(fetch)(reader, at + lines[first + line]);
  }
}

static void OWN(tiles)(Block *block, const int64_t start[SIDES], bool add) {
  const Table *rows = &block->rows, *columns = &block->columns;
  for (int column = 0; block->packedFrom != start[RIGHT] && column < columns->count;) {
    int across = tileWidth(columns->count - column);
    Vector *packed = (Vector *)block->packedColumns + column * block->terms.count;
    int count = (columns->count - column) / across * across;
    OWN(pack)(block, RIGHT, start[RIGHT], columns->at[RIGHT] + column, count, across, packed);
    column += count;
  }
  block->packedFrom = start[RIGHT];
  Entry *result = (Entry *)block->tensors[RESULT].data + start[RESULT];
  const Entry *left = (const Entry *)block->tensors[LEFT].data + start[LEFT];
  // Only packing reads the last entries of a tensor without going past them.
  int64_t last = start[LEFT] + rows->at[LEFT][rows->count - 1] + block->terms.at[LEFT][block->terms.count - 1];
  RowSource source = block->rowSource == SHUFFLED && last + WIDTH > block->tensors[LEFT].length ? PACKED : block->rowSource;
  for (int top = 0; top < rows->count; top += BAND_ROWS) {
    int bottom = top + BAND_ROWS < rows->count ? top + BAND_ROWS : rows->count;
    if (source == ENTRIES) OWN(band)(block, ENTRIES, left, top, bottom, result, add);
    else if (source == VECTORS) OWN(band)(block, VECTORS, left, top, bottom, result, add);
    else if (source == SHUFFLED) OWN(band)(block, SHUFFLED, left, top, bottom, result, add);
    else {
      OWN(pack)(block, LEFT, start[LEFT], rows->at[LEFT] + top, bottom - top, TILE_ROWS, (Vector *)block->packedRows);
      OWN(band)(block, PACKED, left, top, bottom, result, add);
    }
  }
}
#endif

#undef IN_LOGARITHMS
#undef NAME
#undef Entry
#undef Vector
#undef Pattern
#undef ZERO
#undef ADD
#undef MULTIPLY
