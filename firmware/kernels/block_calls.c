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

bool ef_call_cancel_reference(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 1);
    const uint32_t taps = EF_ARG(5), memory_bits = EF_ARG(6);
    ef_require(&checks, taps >= 1 && taps <= 32 && memory_bits >= 5 && memory_bits <= 20);
    int32_t *state = EF_MEMORY(&checks, int32_t, EF_ARG(4), ef_canceller_words(block.rows, taps));
    if (checks.valid) {
        ef_cancel_reference(block, state, taps, memory_bits);
    }
    return checks.valid;
}

bool ef_call_threshold_wavelet(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    const uint32_t span_bits = EF_ARG(5);
    if (span_bits > 8) {
        return false;
    }
    int32_t *states =
        EF_MEMORY(&checks, int32_t, EF_ARG(4), block.rows * ef_threshold_words(span_bits));
    if (checks.valid) {
        ef_threshold_wavelet(block, states, span_bits, EF_ARG(6));
    }
    return checks.valid;
}

bool ef_call_watch(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    const int32_t *origins = EF_MEMORY(&checks, int32_t, EF_ARG(4), block.rows);
    ef_watch_state *states = EF_MEMORY(&checks, ef_watch_state, EF_ARG(5), block.rows);
    const ef_watch_settings *given = EF_MEMORY(&checks, ef_watch_settings, EF_ARG(6), 1);
    uint8_t *flags = EF_MEMORY(&checks, uint8_t, EF_ARG(7), (block.rows + 1) / 2);
    if (!checks.valid) {
        return false;
    }
    /* A copy, since an output that overlaps them could change the settings after their check. */
    const ef_watch_settings settings = *given;
    if (settings.look_samples == 0 || settings.fast_bits > 30 || settings.slow_bits > 30) {
        return false;
    }
    ef_watch(block, origins, states, &settings, flags);
    return true;
}
