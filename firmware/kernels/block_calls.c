/* Checks a module's arguments to the kernels that take a block of every channel at once. */
#include "kernels/calls.h"
#include "kernels/checks.h"
#include "kernels/compute.h"

/* Checks the four arguments that all of these kernels start with. */
static ef_block checked_block(ef_checks *checks, const uint64_t *slots, uint32_t extra_rows) {
    const uint32_t count = EF_ARG(1), rows = EF_ARG(2), stride = EF_ARG(3);
    ef_require(checks, rows > 0 && rows <= EF_MAX_ROWS && count <= stride);
    const uint64_t reach = (uint64_t)(rows + extra_rows - 1) * stride + count;
    return (ef_block){EF_MEMORY(checks, int32_t, EF_ARG(0), reach), count, rows, stride};
}

bool ef_call_remove_mean(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    if (checks.valid)
        ef_remove_mean(block);
    return checks.valid;
}

bool ef_call_cancel_reference(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 1);
    const uint32_t taps = EF_ARG(5), memory_bits = EF_ARG(6);
    ef_require(&checks, taps >= 1 && taps <= 32 && memory_bits >= 5 && memory_bits <= 20);
    int32_t *state = EF_MEMORY(&checks, int32_t, EF_ARG(4), ef_canceller_words(block.rows, taps));
    if (checks.valid)
        ef_cancel_reference(block, state, taps, memory_bits);
    return checks.valid;
}

bool ef_call_threshold_wavelet(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    const uint32_t span_bits = EF_ARG(5);
    if (span_bits > 8)
        return false;
    int32_t *states =
        EF_MEMORY(&checks, int32_t, EF_ARG(4), block.rows * ef_threshold_words(span_bits));
    if (checks.valid)
        ef_threshold_wavelet(block, states, span_bits, EF_ARG(6));
    return checks.valid;
}

bool ef_call_watch(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    const int32_t *origins = EF_MEMORY(&checks, int32_t, EF_ARG(4), block.rows);
    ef_watch_state *states = EF_MEMORY(&checks, ef_watch_state, EF_ARG(5), block.rows);
    const ef_watch_settings *unchecked = EF_MEMORY(&checks, ef_watch_settings, EF_ARG(6), 1);
    uint8_t *flags = EF_MEMORY(&checks, uint8_t, EF_ARG(7), (block.rows + 1) / 2);
    if (!checks.valid)
        return false;
    /* Check a copy, since an output that overlaps the settings could change them afterwards. */
    const ef_watch_settings settings = *unchecked;
    if (settings.look_samples == 0 || settings.fast_bits > 30 || settings.slow_bits > 30)
        return false;
    ef_watch(block, origins, states, &settings, flags);
    return true;
}

bool ef_call_take_block(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    ef_require(&checks, block.count > 0);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG(4), (uint64_t)block.count * block.rows);
    const int32_t *origins = EF_MEMORY(&checks, int32_t, EF_ARG(5), block.rows);
    for (uint32_t row = 0; checks.valid && row < block.rows; row++) {
        ef_take_channel(block.samples + row * block.stride, in + row, block.count, block.rows,
                        origins + row);
    }
    return checks.valid;
}

bool ef_call_biquad_block(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    const ef_biquad_coefficients *section =
        EF_MEMORY(&checks, ef_biquad_coefficients, EF_ARG(4), 1);
    ef_biquad_state *states = EF_MEMORY(&checks, ef_biquad_state, EF_ARG(5), block.rows);
    for (uint32_t row = 0; checks.valid && row < block.rows; row++)
        ef_biquad(block.samples + row * block.stride, block.count, section, states + row);
    return checks.valid;
}

bool ef_call_pack_block(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_block block = checked_block(&checks, slots, 0);
    const uint32_t spacing = EF_ARG(5);
    ef_require(&checks, block.count <= EF_MAX_UNIT_SAMPLES);
    const uint64_t words = (uint64_t)(block.rows - 1) * spacing + ef_unit_words(block.count);
    uint32_t *units = EF_MEMORY(&checks, uint32_t, EF_ARG(4), words);
    for (uint32_t row = 0; checks.valid && row < block.rows; row++)
        ef_pack(units + row * spacing, block.samples + row * block.stride, block.count);
    return checks.valid;
}
