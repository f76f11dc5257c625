// Large tensors keep the terms of a sum a power of two apart, where they compete for the same few lines of every cache.
// So a large product runs in pieces, and the part of an operand that a piece reads is first copied together.
#pragma once
#include "loops.h"

// The processor fetches ahead in about this many places at once, and a set of its caches holds as many lines.
enum { MOST_STREAMS = 8 };

// How the piece of an operand is copied: in rows of `rowBytes`, along loops that go from LEFT to RESULT in bytes.
typedef struct {
  Loops rows;
  // The operand as it was given, or NULL if it is read in place.
  const char *source;
  int64_t length, rowBytes;
  // The position of the piece that was copied last, or -1.
  int64_t from;
} Copy;

// Shortens `loops` to those of one piece, and gives the loops from piece to piece, unless the product is small.
// The block has its lanes already.
void cutPiece(const Block *block, Loops *loops, Loops *rest);

// Where copying pays, this points an operand of the block to its stage, and gives the piece the strides of the copy.
void beginCopies(Block *block, int side, Loops *piece, Copy *copy);

// Makes the piece at a position of the operand readable, and returns where it then starts.
int64_t copyPiece(Block *block, int side, Copy *copy, int64_t from);

// Points the operand to its own entries again.
void endCopies(Block *block, int side, const Copy *copy);
