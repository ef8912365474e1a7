/* The boundary between a module and the kernels: each call's arguments are checked here, once. */
#include "checks.h"
#include "compute.h"

#define MAX_ROW_BYTES 32768u

/* Argument `index` of a kernel without a result, and of one with a result. */
#define ARG(index) ((uint32_t)slots[(index)])
#define ARG_AFTER_RESULT(index) ((uint32_t)slots[(index) + 1])

static bool table_word(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t *word = EF_TABLE(&checks, uint32_t, ARG_AFTER_RESULT(0), 1);
    if (checks.valid) {
        slots[0] = *word;
    }
    return checks.valid;
}

static bool copy(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(2);
    int32_t *out = EF_MEMORY(&checks, int32_t, ARG(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, ARG(1), count);
    if (checks.valid) {
        ef_copy(out, in, count);
    }
    return checks.valid;
}

static bool take_channel(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(2), stride = ARG(3);
    ef_require(&checks, count > 0);
    int32_t *out = EF_MEMORY(&checks, int32_t, ARG(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, ARG(1), (uint64_t)(count - 1) * stride + 1);
    const int32_t *origin = EF_MEMORY(&checks, int32_t, ARG(4), 1);
    if (checks.valid) {
        ef_take_channel(out, in, count, stride, origin);
    }
    return checks.valid;
}

static bool narrow(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG_AFTER_RESULT(2);
    int16_t *out = EF_MEMORY(&checks, int16_t, ARG_AFTER_RESULT(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, ARG_AFTER_RESULT(1), count);
    if (checks.valid) {
        slots[0] = (uint32_t)ef_narrow(out, in, count);
    }
    return checks.valid;
}

static bool widen(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(2), shift = ARG(3);
    ef_require(&checks, shift <= 16);
    int32_t *out = EF_MEMORY(&checks, int32_t, ARG(0), count);
    const int16_t *in = EF_MEMORY(&checks, int16_t, ARG(1), count);
    if (checks.valid) {
        ef_widen(out, in, count, shift);
    }
    return checks.valid;
}

static bool subtract(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(3);
    int32_t *out = EF_MEMORY(&checks, int32_t, ARG(0), count);
    const int32_t *a = EF_MEMORY(&checks, int32_t, ARG(1), count);
    const int32_t *b = EF_MEMORY(&checks, int32_t, ARG(2), count);
    if (checks.valid) {
        ef_subtract(out, a, b, count);
    }
    return checks.valid;
}

static bool biquad(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(1);
    int32_t *samples = EF_MEMORY(&checks, int32_t, ARG(0), count);
    const ef_biquad_coefficients *section = EF_MEMORY(&checks, ef_biquad_coefficients, ARG(2), 1);
    ef_biquad_state *state = EF_MEMORY(&checks, ef_biquad_state, ARG(3), 1);
    if (checks.valid) {
        ef_biquad(samples, count, section, state);
    }
    return checks.valid;
}

static bool fir(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(2), stride = ARG(3), tap_count = ARG(5);
    ef_require(&checks, count > 0);
    int32_t *out = EF_MEMORY(&checks, int32_t, ARG(0), count);
    const int16_t *in =
        EF_MEMORY(&checks, int16_t, ARG(1), (uint64_t)(count - 1) * stride + tap_count);
    const int16_t *taps = EF_MEMORY(&checks, int16_t, ARG(4), tap_count);
    if (checks.valid) {
        ef_fir(out, in, count, stride, taps, tap_count);
    }
    return checks.valid;
}

static bool energy16(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG_AFTER_RESULT(1);
    const int16_t *in = EF_MEMORY(&checks, int16_t, ARG_AFTER_RESULT(0), count);
    if (checks.valid) {
        slots[0] = ef_energy16(in, count);
    }
    return checks.valid;
}

static bool energy32(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG_AFTER_RESULT(1);
    const int32_t *in = EF_MEMORY(&checks, int32_t, ARG_AFTER_RESULT(0), count);
    if (checks.valid) {
        slots[0] = ef_energy32(in, count);
    }
    return checks.valid;
}

static bool moments(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(2);
    ef_require(&checks, count >= 3 && count <= EF_MAX_SAMPLES);
    uint64_t *out = EF_MEMORY(&checks, uint64_t, ARG(0), 3);
    const int16_t *in = EF_MEMORY(&checks, int16_t, ARG(1), count);
    if (checks.valid) {
        ef_moments(out, in, count);
    }
    return checks.valid;
}

static bool entropy(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG_AFTER_RESULT(1), width = ARG_AFTER_RESULT(2);
    ef_require(&checks, (width == 1 && count <= EF_MAX_SAMPLES) ||
                            (width == 2 && count <= EF_MAX_SAMPLES / 2 + 1));
    const int16_t *in = EF_MEMORY(&checks, int16_t, ARG_AFTER_RESULT(0), count * width);
    if (checks.valid) {
        slots[0] = (uint32_t)ef_entropy(in, count, width);
    }
    return checks.valid;
}

static bool log2_q16(const ef_kernel_space *space, uint64_t *slots) {
    (void)space;
    slots[0] = (uint32_t)ef_log2(slots[1]);
    return true;
}

static bool exp2_q16(const ef_kernel_space *space, uint64_t *slots) {
    (void)space;
    slots[0] = ef_exp2((int32_t)ARG_AFTER_RESULT(0));
    return true;
}

static bool mean_envelope(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG_AFTER_RESULT(2), knot_count = 2 * ef_knots_per_side(count);
    ef_require(&checks, count > 0 && count <= EF_MAX_SAMPLES);
    int32_t *out = EF_MEMORY(&checks, int32_t, ARG_AFTER_RESULT(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, ARG_AFTER_RESULT(1), count);
    ef_knot *knots = EF_MEMORY(&checks, ef_knot, ARG_AFTER_RESULT(3), knot_count);
    /* Knots hold indices, and their number depends on `in`: neither may change under the kernel. */
    const size_t bytes = count * sizeof *in, knot_bytes = knot_count * sizeof *knots;
    if (!checks.valid || !ef_disjoint(knots, knot_bytes, out, bytes) ||
        !ef_disjoint(knots, knot_bytes, in, bytes)) {
        return false;
    }
    slots[0] = (uint32_t)ef_mean_envelope(out, in, count, knots);
    return true;
}

static bool real_fft(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG(2), size = ARG(3);
    ef_require(&checks, size >= 4 && size <= EF_MAX_SAMPLES && (size & (size - 1)) == 0);
    ef_require(&checks, count <= size);
    ef_complex *out = EF_MEMORY(&checks, ef_complex, ARG(0), size / 2 + 1);
    const int16_t *in = EF_MEMORY(&checks, int16_t, ARG(1), count);
    const ef_twiddle *twiddles = EF_TABLE(&checks, ef_twiddle, ARG(4), size / 2);
    if (checks.valid) {
        ef_real_fft(out, in, count, size, twiddles);
    }
    return checks.valid;
}

static bool quantize(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = ARG_AFTER_RESULT(1), value_count = ARG_AFTER_RESULT(3);
    uint8_t *out = EF_MEMORY(&checks, uint8_t, ARG_AFTER_RESULT(0), count);
    const int32_t *values = EF_MEMORY(&checks, int32_t, ARG_AFTER_RESULT(2), value_count);
    const ef_scaling *scalings = EF_TABLE(&checks, ef_scaling, ARG_AFTER_RESULT(4), count);
    const int32_t saturated =
        checks.valid ? ef_quantize(out, count, values, value_count, scalings) : -1;
    slots[0] = (uint32_t)saturated;
    return saturated >= 0;
}

static bool nearest(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t k = ARG(1), row_count = ARG(4), width = ARG(5), metric = ARG(6);
    ef_require(&checks, k > 0 && k <= row_count && metric <= EF_SQUARED_EUCLIDEAN);
    ef_require(&checks, width > 0 && width <= MAX_ROW_BYTES && width % 4 == 0);
    ef_neighbour *out = EF_MEMORY(&checks, ef_neighbour, ARG(0), k);
    const uint8_t *query = EF_MEMORY(&checks, uint8_t, ARG(2), width);
    const uint8_t *rows = EF_TABLE(&checks, uint8_t, ARG(3), (uint64_t)row_count * width);
    if (checks.valid) {
        ef_nearest(out, k, query, rows, row_count, width, (ef_metric)metric);
    }
    return checks.valid;
}

const ef_kernel ef_kernels[] = {
    {"tableWord", "i(i)", table_word},
    {"copy", "v(iii)", copy},
    {"takeChannel", "v(iiiii)", take_channel},
    {"narrow", "i(iii)", narrow},
    {"widen", "v(iiii)", widen},
    {"subtract", "v(iiii)", subtract},
    {"biquad", "v(iiii)", biquad},
    {"fir", "v(iiiiii)", fir},
    {"energy16", "I(ii)", energy16},
    {"energy32", "I(ii)", energy32},
    {"moments", "v(iii)", moments},
    {"entropy", "i(iii)", entropy},
    {"log2", "i(I)", log2_q16},
    {"exp2", "I(i)", exp2_q16},
    {"meanEnvelope", "i(iiii)", mean_envelope},
    {"realFft", "v(iiiii)", real_fft},
    {"quantize", "i(iiiii)", quantize},
    {"nearest", "v(iiiiiii)", nearest},
};

const size_t ef_kernel_count = sizeof ef_kernels / sizeof ef_kernels[0];
