/* wasm3's heap. Blocks are handed out in order and all given back at once, so none can leak. */
#ifndef EF_ARENA_H
#define EF_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void ef_arena_reset(void);

/* Returns zeroed bytes, of which the one at `aligned_at` (a multiple of 4) is 8-byte aligned. */
void *ef_arena_allocate(size_t bytes, size_t aligned_at);

/* These stand in for the C library's. Only the newest block is really freed. */
void *ef_arena_calloc(size_t count, size_t size);
void *ef_arena_realloc(void *block, size_t bytes);
void ef_arena_free(void *block);

/* Lends the room after the last block, until the next loan, allocation or reset. NULL if short. */
void *ef_arena_borrow(uint32_t bytes);

/* Both since the last reset. */
uint32_t ef_arena_peak_bytes(void);
bool ef_arena_ran_out(void);

#endif
