/* Measures the C stack by filling its free part with a pattern and seeing how much survives. */
#ifndef EF_STACK_H
#define EF_STACK_H

#include <stdint.h>

void ef_stack_paint(void);

/* The deepest use since the last painting. */
uint32_t ef_stack_peak_bytes(void);

#endif
