#include "arena.h"

#include <stdbool.h>
#include <stdlib.h>

#include "system.h"

enum { SMALLEST_BLOCK = 4 << 10 };

struct Block {
  Block *previous, *next;
  size_t size; /* with this header */
};

/* Large blocks bypass malloc, so that closing returns them to the system at once. */
static bool is_mapped(size_t size) { return size >= HUGE_PAGE; }

/* A few small mappings wait here for the next factorization, because faulting a page in anew costs
 * more than a whole factorization spends on it. Each place takes one size, in huge pages. */
static const unsigned char SPARE_PAGES[] = {1, 1, 1, 1, 2, 2, 3, 4};
static _Atomic(void *) spares[sizeof SPARE_PAGES];

static size_t spare_size(size_t place) { return (size_t)SPARE_PAGES[place] * HUGE_PAGE; }

static void *map(size_t size) {
  for (size_t place = 0; place < sizeof SPARE_PAGES; place++) {
    void *spare = spare_size(place) == size ? atomic_exchange(&spares[place], NULL) : NULL;
    if (spare) return spare;
  }
  return system_map(size);
}

static void unmap(void *start, size_t size) {
  for (size_t place = 0; place < sizeof SPARE_PAGES; place++) {
    void *none = NULL;
    if (spare_size(place) == size && atomic_compare_exchange_strong(&spares[place], &none, start))
      return;
  }
  system_unmap(start, size);
}

void arena_free_spares(void) {
  for (size_t place = 0; place < sizeof SPARE_PAGES; place++) {
    void *spare = atomic_exchange(&spares[place], NULL);
    if (spare) system_unmap(spare, spare_size(place));
  }
}

static Block *block_create(Budget *budget, size_t size) {
  if (size > HUGE_PAGE / 2) size += -size & (HUGE_PAGE - 1);
  Block *block = NULL;
  if (atomic_fetch_add(&budget->used, size) + size <= budget->limit) {
    block = is_mapped(size) ? map(size) : malloc(size);
  }
  if (!block) {
    atomic_fetch_sub(&budget->used, size);
    return NULL;
  }
  *block = (Block){.size = size};
  ASAN_POISON_MEMORY_REGION(block + 1, size - sizeof(Block));
  return block;
}

/* Frees a block and all after it. */
static void blocks_free(Budget *budget, Block *block) {
  while (block) {
    Block *next = block->next;
    size_t size = block->size;
    ASAN_UNPOISON_MEMORY_REGION(block, size);
    atomic_fetch_sub(&budget->used, size);
    if (is_mapped(size)) {
      unmap(block, size);
    } else {
      free(block);
    }
    block = next;
  }
}

static void enter(Arena *arena, Block *block) {
  arena->block = block;
  arena->start = arena->next = (char *)(block + 1);
  arena->end = (char *)block + block->size;
}

static void leave(Arena *arena) {
  ASAN_POISON_MEMORY_REGION(arena->start, (size_t)(arena->end - arena->start));
  enter(arena, arena->block->previous);
}

/* The size for a new block: a third of what the arena holds, so that blocks stay few. */
static size_t growth(const Arena *arena) {
  size_t held = 0;
  for (const Block *block = arena->block; block; block = block->previous) held += block->size;
  return SMALLEST_BLOCK + (held ? held / 3 : arena->expected);
}

void *arena_take_from_next_block(Arena *arena, size_t bytes) {
  size_t needed = bytes + sizeof(Block);
  Block *current = arena->block;
  Block *next = current ? current->next : NULL;
  if (!next || next->size < needed) {
    size_t wanted = growth(arena);
    blocks_free(arena->budget, next);
    next = wanted > needed ? block_create(arena->budget, wanted) : NULL;
    if (!next) next = block_create(arena->budget, needed);
    if (current) current->next = next;
    if (!next) return NULL;
    next->previous = current;
  }
  enter(arena, next);
  arena->next += bytes;
  return arena->start;
}

void arena_return_to_block_of(Arena *arena, const char *position) {
  while ((uintptr_t)position - (uintptr_t)arena->start > (size_t)(arena->end - arena->start)) {
    leave(arena);
  }
}

void arena_reset(Arena *arena) {
  if (!arena->block) return;
  while (arena->block->previous) leave(arena);
  arena_release(arena, arena->start);
}

void arena_free(Arena *arena) {
  arena_reset(arena);
  blocks_free(arena->budget, arena->block);
  *arena = (Arena){.budget = arena->budget};
}
