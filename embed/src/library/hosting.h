/* Stands where a board would, for a runtime that is a guest in other firmware. */
#ifndef EF_HOSTING_H
#define EF_HOSTING_H

#include <stddef.h>

void ef_hosting_give_memory(void *memory, size_t bytes);

#endif
