/* Paints the free stack, and finds the deepest word that has been overwritten. */
#include "stack.h"

#include "port.h"

#define PAINT 0x5aa5c33cu

/* Left unpainted below the frame address, for the function's own frame and x86-64's red zone. */
#define SPARED_BYTES 256u

/* Both functions access free stack on purpose, which AddressSanitizer would report. */
#define UNSANITIZED __attribute__((noinline, no_sanitize_address))

UNSANITIZED void ef_stack_paint(void) {
    volatile uint32_t *word = (volatile uint32_t *)ef_port_board()->stack.start;
    const uintptr_t end = (uintptr_t)__builtin_frame_address(0) - SPARED_BYTES;
    while ((uintptr_t)word < end)
        *word++ = PAINT;
}

UNSANITIZED uint32_t ef_stack_peak_bytes(void) {
    const ef_region stack = ef_port_board()->stack;
    const volatile uint32_t *words = (const volatile uint32_t *)stack.start;
    uint32_t untouched = 0;
    while (untouched < stack.bytes / 4 && words[untouched] == PAINT)
        untouched++;
    return stack.bytes - 4 * untouched;
}
