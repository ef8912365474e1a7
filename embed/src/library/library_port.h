/* The library's implementation of port.h, which takes the place of a board. */
#ifndef EF_LIBRARY_PORT_H
#define EF_LIBRARY_PORT_H

#include <stddef.h>

/* Sets aside `kept_bytes` (a multiple of 8) at the start of `memory`, and returns their address, or
 * NULL if the memory is too small. The rest becomes wasm3's arena. */
void *ef_library_port_use_memory(void *memory, size_t bytes, size_t kept_bytes);

#endif
