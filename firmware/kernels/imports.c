/* The table of kernels that the runtime links a module's imports to. */
#include "kernels/calls.h"

#define ENTRY(name, signature, call) {name, signature, call},

const ef_kernel ef_kernels[] = {EF_EACH_KERNEL(ENTRY)};
const size_t ef_kernel_count = sizeof ef_kernels / sizeof ef_kernels[0];
