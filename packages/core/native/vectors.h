// Vectors of VECTOR_BYTES, and the few operations on them that C's vector extensions lack.
#pragma once
#include <math.h>
#include <stdint.h>
#include <string.h>
#if VECTOR_BYTES > 16
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))
#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)

// They may lie at any entry of an array of their type.
#define VECTOR_OF(Entry) Entry __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(Entry)), may_alias))
typedef VECTOR_OF(double) Doubles;
typedef VECTOR_OF(int64_t) Longs;
typedef VECTOR_OF(uint32_t) Words;
typedef VECTOR_OF(uint16_t) Halves;
enum { DOUBLES = VECTOR_BYTES / 8 };

// The entry that stands for a forbidden one in lanes of a type.
#define FORBIDDEN(Entry) ((Entry)((Entry)~0u >> 1))

// Subtracting zero keeps every value, the sign of a zero too.
#define SPLAT(Vector, value) ((value) - (Vector){0})
#define SELECT(Mask, mask, yes, no) ((__typeof__(yes))(((Mask)(mask) & (Mask)(yes)) | (~(Mask)(mask) & (Mask)(no))))

// The minimum and the maximum of doubles give `b` if `a` is NaN.
#if VECTOR_BYTES > 16
#define X86(name) PASTE(PASTE(_mm, VECTOR_BITS), name)
INLINE Doubles leastDoubles(Doubles a, Doubles b) { return X86(_min_pd)(a, b); }
INLINE Doubles largestDoubles(Doubles a, Doubles b) { return X86(_max_pd)(a, b); }
// The intrinsics for these cast to another type, for which GCC copies every sum of a tile to a second register.
INLINE Words leastWords(Words a, Words b) {
  __asm__("vpminud %2, %1, %0" : "=v"(b) : "v"(a), "v"(b));
  return b;
}
INLINE Halves leastHalves(Halves a, Halves b) {
  __asm__("vpminuw %2, %1, %0" : "=v"(b) : "v"(a), "v"(b));
  return b;
}
#else
INLINE Doubles leastDoubles(Doubles a, Doubles b) { return SELECT(Longs, a < b, a, b); }
INLINE Doubles largestDoubles(Doubles a, Doubles b) { return SELECT(Longs, a > b, a, b); }
INLINE Words leastWords(Words a, Words b) { return SELECT(Words, a < b, a, b); }
INLINE Halves leastHalves(Halves a, Halves b) { return SELECT(Halves, a < b, a, b); }
#endif

INLINE Doubles magnitudes(Doubles values) { return (Doubles)((Longs)values & INT64_MAX); }

// A bit for each lane in which `a` is at most `b`.
INLINE unsigned lanesAtMost(Doubles a, Doubles b) {
#if VECTOR_BYTES == 64
  return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ);
#elif VECTOR_BYTES == 32
  return (unsigned)_mm256_movemask_pd((Doubles)(a <= b));
#else
  return (unsigned)(a[0] <= b[0]) | (unsigned)(a[1] <= b[1]) << 1;
#endif
}

INLINE double leastLane(Doubles values) {
#if VECTOR_BYTES == 64
  return _mm512_reduce_min_pd(values);
#else
  double least = values[0];
  for (int lane = 1; lane < DOUBLES; lane++) least = values[lane] < least ? values[lane] : least;
  return least;
#endif
}

// Copies less than a vector.
INLINE void copyPart(void *target, const void *source, int bytes) {
#if VECTOR_BYTES == 64
  __mmask64 mask = ((__mmask64)1 << bytes) - 1;
  _mm512_mask_storeu_epi8(target, mask, _mm512_maskz_loadu_epi8(mask, source));
#else
  memcpy(target, source, (size_t)bytes);
#endif
}
