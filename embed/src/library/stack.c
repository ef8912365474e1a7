/* Takes the place of the firmware's file of this name: the stack is not ours to paint. */
#include "stack.h"

void ef_stack_paint(void) {
}
