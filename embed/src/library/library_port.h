/* Stands where a board would, for a runtime that is a guest in other firmware. */
#ifndef EF_LIBRARY_PORT_H
#define EF_LIBRARY_PORT_H

#include <stddef.h>

/* Returns `kept_bytes` (a multiple of 8), or NULL if there are fewer. The rest becomes the arena.
 */
void *ef_library_port_use_memory(void *memory, size_t bytes, size_t kept_bytes);

#endif
