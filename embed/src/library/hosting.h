/* Stands where a board would, for a runtime that is a guest in other firmware. */
#ifndef EF_HOSTING_H
#define EF_HOSTING_H

#include <stddef.h>

/* Returns `kept_bytes` (a multiple of 8), or NULL if there are fewer. The rest becomes the arena.
 */
void *ef_hosting_give_memory(void *memory, size_t bytes, size_t kept_bytes);

#endif
