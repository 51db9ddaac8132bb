/* Stack-like allocation. Blocks are kept for reuse, so a repeated factorization calls no malloc. */
#ifndef TILLER_ARENA_H
#define TILLER_ARENA_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

/* Under AddressSanitizer all but the live allocations are poisoned, and gaps are left between. */
#ifdef TILLER_POISON
#include <sanitizer/asan_interface.h>
enum { ARENA_GAP = 64 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
enum { ARENA_GAP = 0 };
#endif

enum { CACHE_LINE = 64 };

/* The bytes that the arenas of one factorization may hold together. */
typedef struct {
  atomic_size_t used;
  size_t limit;
} Budget;

typedef struct Block Block;

typedef struct {
  char *start, *next, *end; /* of the current block */
  Block *block;
  Budget *budget;
  size_t expected; /* the size to give the first block */
} Arena;

void *arena_take_from_next_block(Arena *arena, size_t bytes);
void arena_return_to_block_of(Arena *arena, const char *position);
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

/* Returns to the system the 30 MB, at most, that freed arenas have left for reuse. */
void arena_free_spares(void);

/* Returns memory aligned to 8 bytes, or NULL if there is none. */
static inline void *arena_take(Arena *arena, size_t bytes) {
  size_t padded = ((bytes + 7) & ~(size_t)7) + ARENA_GAP;
  char *start = arena->next;
  if (padded < (uintptr_t)arena->end - (uintptr_t)start) {
    arena->next += padded;
  } else if (!(start = arena_take_from_next_block(arena, padded))) {
    return NULL;
  }
  ASAN_UNPOISON_MEMORY_REGION(start, bytes);
  return start;
}

static inline void *arena_take_aligned(Arena *arena, size_t bytes) {
  char *start = arena_take(arena, bytes + CACHE_LINE);
  return start ? start + (-(uintptr_t)start & (CACHE_LINE - 1)) : NULL;
}

#define ARENA_ARRAY(arena, type, count) ((type *)arena_take(arena, sizeof(type) * (size_t)(count)))

/* Gives back all from a position in a live allocation on. */
static inline void arena_release(Arena *arena, void *position) {
  if ((uintptr_t)position - (uintptr_t)arena->start > (size_t)(arena->end - arena->start)) {
    arena_return_to_block_of(arena, position);
  }
  ASAN_POISON_MEMORY_REGION(position, (size_t)(arena->end - (char *)position));
  arena->next = position;
}

#endif
