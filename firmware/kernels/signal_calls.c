/* Checks a module's arguments to the kernels that move and convert samples. */
#include "kernels/calls.h"
#include "kernels/checks.h"
#include "kernels/compute.h"

bool ef_call_table_word(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t *word = EF_TABLE(&checks, uint32_t, EF_ARG_AFTER_RESULT(0), 1);
    if (checks.valid)
        slots[0] = *word;
    return checks.valid;
}

bool ef_call_copy(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG(1), count);
    if (checks.valid)
        ef_copy(out, in, count);
    return checks.valid;
}

bool ef_call_take_channel(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2), stride = EF_ARG(3);
    ef_require(&checks, count > 0);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG(1), (uint64_t)(count - 1) * stride + 1);
    const int32_t *origin = EF_MEMORY(&checks, int32_t, EF_ARG(4), 1);
    if (checks.valid)
        ef_take_channel(out, in, count, stride, origin);
    return checks.valid;
}

bool ef_call_narrow(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(2);
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG_AFTER_RESULT(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG_AFTER_RESULT(1), count);
    if (checks.valid)
        slots[0] = (uint32_t)ef_narrow(out, in, count);
    return checks.valid;
}

bool ef_call_widen(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2), shift = EF_ARG(3);
    ef_require(&checks, shift <= 16);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), count);
    if (checks.valid)
        ef_widen(out, in, count, shift);
    return checks.valid;
}

bool ef_call_subtract(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(3);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int32_t *a = EF_MEMORY(&checks, int32_t, EF_ARG(1), count);
    const int32_t *b = EF_MEMORY(&checks, int32_t, EF_ARG(2), count);
    if (checks.valid)
        ef_subtract(out, a, b, count);
    return checks.valid;
}

bool ef_call_taper(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2);
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG(0), count);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), count);
    const int16_t *weights = EF_TABLE(&checks, int16_t, EF_ARG(3), count);
    if (checks.valid)
        ef_taper(out, in, count, weights);
    return checks.valid;
}

bool ef_call_unpack_ring(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t unit_count = EF_ARG_AFTER_RESULT(2), first = EF_ARG_AFTER_RESULT(3),
                   samples = EF_ARG_AFTER_RESULT(4);
    ef_require(&checks, first < unit_count && unit_count <= 2 * EF_MAX_SAMPLES);
    ef_require(&checks, samples > 0 && samples <= EF_MAX_UNIT_SAMPLES);
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG_AFTER_RESULT(0), unit_count * samples);
    const uint32_t *ring =
        EF_MEMORY(&checks, uint32_t, EF_ARG_AFTER_RESULT(1), unit_count * ef_unit_words(samples));
    if (checks.valid)
        slots[0] = (uint32_t)ef_unpack_ring(out, ring, unit_count, first, samples);
    return checks.valid;
}
