/* The boundary between a module and the signal kernels: arguments are checked here, once a call. */
#include "calls.h"
#include "checks.h"
#include "compute.h"

bool ef_call_table_word(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t *word = EF_TABLE(&checks, uint32_t, EF_ARG_AFTER_RESULT(0), 1);
    if (checks.valid) {
        slots[0] = *word;
    }
    return checks.valid;
}

bool ef_call_copy(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG(1), count);
    if (checks.valid) {
        ef_copy(out, in, count);
    }
    return checks.valid;
}

bool ef_call_take_channel(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2), stride = EF_ARG(3);
    ef_require(&checks, count > 0);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG(1), (uint64_t)(count - 1) * stride + 1);
    const int32_t *origin = EF_MEMORY(&checks, int32_t, EF_ARG(4), 1);
    if (checks.valid) {
        ef_take_channel(out, in, count, stride, origin);
    }
    return checks.valid;
}

bool ef_call_narrow(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(2);
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG_AFTER_RESULT(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG_AFTER_RESULT(1), count);
    if (checks.valid) {
        slots[0] = (uint32_t)ef_narrow(out, in, count);
    }
    return checks.valid;
}

bool ef_call_widen(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2), shift = EF_ARG(3);
    ef_require(&checks, shift <= 16);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), count);
    if (checks.valid) {
        ef_widen(out, in, count, shift);
    }
    return checks.valid;
}

bool ef_call_subtract(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(3);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int32_t *a = EF_MEMORY(&checks, int32_t, EF_ARG(1), count);
    const int32_t *b = EF_MEMORY(&checks, int32_t, EF_ARG(2), count);
    if (checks.valid) {
        ef_subtract(out, a, b, count);
    }
    return checks.valid;
}

bool ef_call_taper(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2);
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG(0), count);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), count);
    const int16_t *weights = EF_TABLE(&checks, int16_t, EF_ARG(3), count);
    if (checks.valid) {
        ef_taper(out, in, count, weights);
    }
    return checks.valid;
}

bool ef_call_biquad(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(1);
    int32_t *samples = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const ef_biquad_coefficients *section =
        EF_MEMORY(&checks, ef_biquad_coefficients, EF_ARG(2), 1);
    ef_biquad_state *state = EF_MEMORY(&checks, ef_biquad_state, EF_ARG(3), 1);
    if (checks.valid) {
        ef_biquad(samples, count, section, state);
    }
    return checks.valid;
}

bool ef_call_fir(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2), stride = EF_ARG(3), tap_count = EF_ARG(5);
    ef_require(&checks, count > 0);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG(0), count);
    const int16_t *in =
        EF_MEMORY(&checks, int16_t, EF_ARG(1), (uint64_t)(count - 1) * stride + tap_count);
    const int16_t *taps = EF_MEMORY(&checks, int16_t, EF_ARG(4), tap_count);
    if (checks.valid) {
        ef_fir(out, in, count, stride, taps, tap_count);
    }
    return checks.valid;
}

bool ef_call_energy16(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(1);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG_AFTER_RESULT(0), count);
    if (checks.valid) {
        slots[0] = ef_energy16(in, count);
    }
    return checks.valid;
}

bool ef_call_energy32(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(1);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG_AFTER_RESULT(0), count);
    if (checks.valid) {
        slots[0] = ef_energy32(in, count);
    }
    return checks.valid;
}

bool ef_call_moments(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2);
    ef_require(&checks, count >= 3 && count <= EF_MAX_SAMPLES);
    uint64_t *out = EF_MEMORY(&checks, uint64_t, EF_ARG(0), 3);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), count);
    if (checks.valid) {
        ef_moments(out, in, count);
    }
    return checks.valid;
}

bool ef_call_entropy(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(1), width = EF_ARG_AFTER_RESULT(2);
    ef_require(&checks, (width == 1 && count <= EF_MAX_SAMPLES) ||
                            (width == 2 && count <= EF_MAX_SAMPLES / 2 + 1));
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG_AFTER_RESULT(0), count * width);
    if (checks.valid) {
        slots[0] = (uint32_t)ef_entropy(in, count, width);
    }
    return checks.valid;
}

bool ef_call_count_turns(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(1);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG_AFTER_RESULT(0), count);
    if (checks.valid) {
        slots[0] = ef_count_turns(in, count);
    }
    return checks.valid;
}

bool ef_call_curve_length(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(1), lag = EF_ARG_AFTER_RESULT(2);
    ef_require(&checks, count <= EF_MAX_SAMPLES && lag > 0 && lag <= count / 2);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG_AFTER_RESULT(0), count);
    if (checks.valid) {
        slots[0] = ef_curve_length(in, count, lag);
    }
    return checks.valid;
}

bool ef_call_log2(const ef_kernel_space *space, uint64_t *slots) {
    (void)space;
    slots[0] = (uint32_t)ef_log2(slots[1]);
    return true;
}

bool ef_call_exp2(const ef_kernel_space *space, uint64_t *slots) {
    (void)space;
    slots[0] = ef_exp2((int32_t)EF_ARG_AFTER_RESULT(0));
    return true;
}

bool ef_call_mean_envelope(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(2), knot_count = 2 * ef_knots_per_side(count);
    ef_require(&checks, count > 0 && count <= EF_MAX_SAMPLES);
    int32_t *out = EF_MEMORY(&checks, int32_t, EF_ARG_AFTER_RESULT(0), count);
    const int32_t *in = EF_MEMORY(&checks, int32_t, EF_ARG_AFTER_RESULT(1), count);
    ef_knot *knots = EF_MEMORY(&checks, ef_knot, EF_ARG_AFTER_RESULT(3), knot_count);
    /* Knots hold indices, and their number depends on `in`: neither may change under the kernel. */
    const size_t bytes = count * sizeof *in, knot_bytes = knot_count * sizeof *knots;
    if (!checks.valid || !ef_disjoint(knots, knot_bytes, out, bytes) ||
        !ef_disjoint(knots, knot_bytes, in, bytes)) {
        return false;
    }
    slots[0] = (uint32_t)ef_mean_envelope(out, in, count, knots);
    return true;
}

bool ef_call_real_fft(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2), size = EF_ARG(3);
    ef_require(&checks, size >= 4 && size <= EF_MAX_SAMPLES && (size & (size - 1)) == 0);
    ef_require(&checks, count <= size);
    ef_complex *out = EF_MEMORY(&checks, ef_complex, EF_ARG(0), size / 2 + 1);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), count);
    const ef_twiddle *twiddles = EF_TABLE(&checks, ef_twiddle, EF_ARG(4), size / 2);
    if (checks.valid) {
        ef_real_fft(out, in, count, size, twiddles);
    }
    return checks.valid;
}
