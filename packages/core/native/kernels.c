// The kernels for vectors of VECTOR_BYTES. The build compiles this file once for each width that the platform has.
#include "kernels.h"

#define UNROLLED _Pragma("GCC unroll 16")

#include "chain.h"
#include "logarithms.h"
#include "scans.h"

// A tile's sums and its columns fit the registers: 32 with AVX-512 and on Arm, and otherwise 16.
#if VECTOR_BYTES == 64 || defined(__aarch64__)
enum { TILE_COLUMNS = 4 };
#else
enum { TILE_COLUMNS = 2 };
#endif

INLINE int tileWidth(int columnsLeft) { return columnsLeft >= TILE_COLUMNS ? TILE_COLUMNS : columnsLeft >= 2 ? 2 : 1; }

#define PLUS(a, b) ((a) + (b))

#define NAME Real
#define Entry double
#define Vector Doubles
#define Pattern Longs
#define ZERO 0.0
#define ADD PLUS
#define MULTIPLY(a, b) ((a) * (b))
#include "tiles.h"

#define NAME Log
#define IN_LOGARITHMS
#define Entry double
#define Vector Doubles
#define Pattern Longs
#define ZERO (-(double)INFINITY)
#define ADD addLogarithms
#define MULTIPLY PLUS
#include "tiles.h"

#define NAME MinPlus
#define Entry double
#define Vector Doubles
#define Pattern Longs
#define ZERO ((double)INFINITY)
#define ADD leastDoubles
#define MULTIPLY PLUS
#include "tiles.h"

// Two forbidden entries add up without overflow, and a sum starts at a forbidden one, so it never rises above that.
#define NAME MinPlus32
#define Entry uint32_t
#define Vector Words
#define Pattern Words
#define ZERO FORBIDDEN(uint32_t)
#define ADD leastWords
#define MULTIPLY PLUS
#include "tiles.h"

#define NAME MinPlus16
#define Entry uint16_t
#define Vector Halves
#define Pattern Halves
#define ZERO FORBIDDEN(uint16_t)
#define ADD leastHalves
#define MULTIPLY PLUS
#include "tiles.h"

#define ARITHMETIC(name, bytes) {bytes, clear##name, tiles##name, stream##name, prepare##name}

const Kernels PASTE(kernels, VECTOR_BYTES) = {
    VECTOR_BYTES,
    {ARITHMETIC(Real, 8), {8, clearLog, NULL, streamLog, prepareLog}, ARITHMETIC(MinPlus, 8), ARITHMETIC(MinPlus32, 4),
     ARITHMETIC(MinPlus16, 2)},
    measure, range, lower, narrow, widen, transpose, sweep,
};
