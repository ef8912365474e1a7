/* wasm3's heap. Blocks are handed out in order and all given back at once, so none can leak. */
#ifndef EF_ARENA_H
#define EF_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Empties the arena and runs `work`, which alone may allocate. If the room runs out, `work` is
 * abandoned and this returns false: wasm3 does not survive every allocation that fails.
 */
bool ef_arena_fill(void (*work)(void));

/* Returns zeroed bytes, of which the one at `aligned_at` (a multiple of 4) is 8-byte aligned. */
void *ef_arena_allocate(size_t bytes, size_t aligned_at);

/* These stand in for the C library's. Only the newest block is really freed. */
void *ef_arena_calloc(size_t count, size_t size);
void *ef_arena_realloc(void *block, size_t bytes);
void ef_arena_free(void *block);

/* Lends the room after the last block, until the next loan or emptying. NULL if short. */
void *ef_arena_borrow(uint32_t bytes);

/* Since it was last emptied. */
uint32_t ef_arena_peak_bytes(void);

#endif
