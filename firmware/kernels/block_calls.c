/* The boundary between a module and the kernels that take a block of every channel at once. */
#include "calls.h"
#include "checks.h"
#include "compute.h"

/* The first four arguments of each. */
static ef_block checked_block(ef_checks *checks, const uint64_t *slots, uint32_t extra_rows) {
    const uint32_t count = EF_ARG(1), rows = EF_ARG(2), stride = EF_ARG(3);
    ef_require(checks, rows > 0 && rows <= EF_MAX_ROWS && count <= stride);
    const uint64_t reach = (uint64_t)(rows + extra_rows - 1) * stride + count;
    return (ef_block){EF_MEMORY(checks, int32_t, EF_ARG(0), reach), count, rows, stride};
}

bool ef_call_remove_mean(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    if (checks.valid) {
        ef_remove_mean(block);
    }
    return checks.valid;
}
