// What the parts of the addon share. Positions and strides count entries, not bytes.
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// In the order of `productTypes` in native.ts.
enum { REAL, LOG, MIN_PLUS, MIN_PLUS_32, MIN_PLUS_16, TYPES };
enum { LEFT, RIGHT, RESULT, SIDES };
enum { MOST_LOOPS = 96, MOST_LANES = 32, WIDEST_VECTOR = 64 };

// A block's packed columns and a band of its rows stay in the second cache, and the columns of one tile in the first.
enum { MOST_ROWS = 512, MOST_COLUMNS = 16, MOST_TERMS = 256, MOST_PACKED_TERMS = 64, BAND_ROWS = 32, TILE_ROWS = 4 };

// What a piece of a large product reads of each operand. Both fit the second cache.
enum { MOST_PIECE_BYTES = 1 << 17 };

// One loop of a product: its length, and its stride in each tensor, 0 where the tensor lacks the index.
typedef struct {
  int64_t size, stride[SIDES];
} Loop;

// How the lanes of a vector lie in a tensor: all on one entry, in a row, within half a vector, or anywhere.
typedef enum { SAME, IN_A_ROW, NEAR, FAR } Spread;

typedef struct {
  // For a shuffle: `offsets`, in the form that `shuffled` takes.
  _Alignas(WIDEST_VECTOR) unsigned char pattern[WIDEST_VECTOR];
  int64_t offsets[MOST_LANES];
  void *data;
  int64_t length;
  Spread spread;
} Tensor;

// The positions in each tensor of the iterations of some loops.
typedef struct {
  int count;
  int64_t at[SIDES][MOST_ROWS + TILE_ROWS];
} Table;

// What a tile reads of its rows: entries, vectors or lanes that are NEAR where they lie, or vectors packed for it.
typedef enum { ENTRIES, VECTORS, SHUFFLED, PACKED } RowSource;

// The part of a product that one call of a kernel runs, again and again at other starts.
typedef struct {
  Tensor tensors[SIDES];
  _Alignas(WIDEST_VECTOR) unsigned char packedColumns[MOST_COLUMNS * MOST_TERMS * WIDEST_VECTOR];
  _Alignas(WIDEST_VECTOR) unsigned char packedRows[BAND_ROWS * MOST_TERMS * WIDEST_VECTOR];
  // The copies of the two operands' pieces, with room for their padding and for reading a vector at the last entry.
  _Alignas(WIDEST_VECTOR) unsigned char stages[2][2 * MOST_PIECE_BYTES + WIDEST_VECTOR];
  int lanes, entryBytes;
  RowSource rowSource;
  Table rows, columns, terms;
  // Where in the right operand the packed columns start, or -1.
  int64_t packedFrom;
} Block;

typedef void BlockKernel(Block *block, const int64_t start[SIDES], bool add);

typedef struct {
  int entryBytes;
  void (*clear)(void *data, int64_t length);
  // `tiles`, if there is one, reuses each vector several times. `stream` has only rows, which may move in both operands.
  BlockKernel *tiles, *stream;
  // Works out the `pattern` of a tensor from its `offsets`.
  void (*prepare)(Tensor *tensor);
} Arithmetic;

// Sites of a chain of tables, as `Sweeper.sweep` takes them. The tables and the choices are given by their ends.
typedef struct {
  int64_t sites;
  // The dimension of the site before the first, and then of each; `dimStep` is 0 if one number stands for all.
  const int32_t *dims;
  int dimStep, choiceBytes;
  const double *unary, *pairwise;
  double *vector, *spare, closeness;
  unsigned char *choices;
} Stretch;

// The kernels for one width of vectors. Those on `lanes` take entries of 2 or 4 bytes.
typedef struct {
  int vectorBytes;
  Arithmetic arithmetics[TYPES];
  void (*measure)(const double *values, int64_t length, double skip, double sumLargestWhole[3]);
  void (*range)(const double *values, int64_t length, double leastLargest[2]);
  void (*lower)(void *lanes, int entryBytes, int64_t length, double leastLargest[2]);
  void (*narrow)(const double *values, void *lanes, int entryBytes, int64_t length, double floor);
  void (*widen)(const void *lanes, double *values, int entryBytes, int64_t length, double floor);
  void (*transpose)(const double *source, int64_t rows, int64_t columns, int64_t rowStride, double *target);
  // Tells whether any row had a second value within `closeness` of its best.
  bool (*sweep)(Stretch stretch);
} Kernels;

extern const Kernels kernels16, kernels32, kernels64;

// Runs a product whose loops have been checked against the `data` and `length` of the block's tensors.
void multiply(const Kernels *kernels, int type, Block *block, const Loop *loops, int count, bool add);
