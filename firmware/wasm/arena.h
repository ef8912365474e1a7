/* wasm3's heap: a bump allocator. It is emptied as a whole for each module, so nothing can leak. */
#ifndef EF_ARENA_H
#define EF_ARENA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Empties the arena and runs `work`, the only code that may allocate. If the arena fills up, `work`
 * is aborted and this returns false, because wasm3 does not handle every failed allocation. */
bool ef_arena_fill(void (*work)(void));

/* Returns zeroed bytes, of which the one at `aligned_at` (a multiple of 4) is 8-byte aligned. */
void *ef_arena_allocate(size_t bytes, size_t aligned_at);

/* These stand in for the C library's. Only the newest block is really freed. */
void *ef_arena_calloc(size_t count, size_t size);
void *ef_arena_realloc(void *block, size_t bytes);
void ef_arena_free(void *block);

/* Lends the free space after the last block, until the next loan or fill. NULL if too small. */
void *ef_arena_borrow(uint32_t bytes);

/* The most bytes in use since the arena was last emptied. */
uint32_t ef_arena_peak_bytes(void);

#endif
