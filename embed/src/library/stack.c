/* Takes the place of the firmware's file of this name: the stack is not ours to paint. */
#include "stack.h"

void ef_stack_paint(void) {
}

uint32_t ef_stack_peak_bytes(void) {
    return 0;
}
