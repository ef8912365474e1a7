/* Recursive and finite filters. Sums wrap; the planner picks coefficients with which they cannot.
 */
#include "arithmetic.h"
#include "compute.h"

EF_INLINE uint64_t product(int32_t a, int32_t b) {
    return (uint64_t)((int64_t)a * b);
}

void ef_biquad(int32_t *samples, uint32_t count, const ef_biquad_coefficients *coefficients,
               ef_biquad_state *state) {
    const ef_biquad_coefficients c = *coefficients;
    ef_biquad_state s = *state;
    for (uint32_t i = 0; i < count; i++) {
        const int32_t x = samples[i];
        /* Carrying the remainder forward keeps poles near 1 from amplifying the rounding. */
        const uint64_t sum = s.remainder + product(c.b0, x) + product(c.b1, s.x1) +
                             product(c.b2, s.x2) + product(c.minus_a1, s.y1) +
                             product(c.minus_a2, s.y2);
        s.remainder = (uint32_t)sum & ((1u << 29) - 1);
        s.x2 = s.x1;
        s.x1 = x;
        s.y2 = s.y1;
        s.y1 = ef_saturate_to_32((int64_t)sum >> 29);
        samples[i] = s.y1;
    }
    *state = s;
}

static void fir_plain(int32_t *out, const int16_t *in, uint32_t count, uint32_t stride,
                      const int16_t *taps, uint32_t tap_count) {
    for (uint32_t i = 0; i < count; i++) {
        const int16_t *x = in + i * stride;
        int32_t sum = 0;
        for (uint32_t k = 0; k < tap_count; k++) {
            sum = ef_add_wrap(sum, x[k] * taps[k]);
        }
        out[i] = sum;
    }
}

#if EF_DSP
/*
 * Four outputs a pass and two taps an instruction. Each pair of taps is loaded once, and with a
 * constant stride the compiler carries pairs of samples from one step to the next.
 */
EF_INLINE void fir_four(int32_t *out, const int16_t *x, uint32_t stride, const int16_t *taps,
                        uint32_t tap_count) {
    int32_t sum0 = 0, sum1 = 0, sum2 = 0, sum3 = 0;
    for (const int16_t *end = taps + (tap_count & ~7u); taps != end; taps += 8, x += 8) {
#pragma GCC unroll 4
        for (uint32_t k = 0; k < 8; k += 2) {
            const int32_t pair = ef_load_packed(taps + k);
            sum0 = __smlad(ef_load_packed(x + k), pair, sum0);
            sum1 = __smlad(ef_load_packed(x + k + stride), pair, sum1);
            sum2 = __smlad(ef_load_packed(x + k + 2 * stride), pair, sum2);
            sum3 = __smlad(ef_load_packed(x + k + 3 * stride), pair, sum3);
        }
    }
    for (uint32_t k = 0; k < (tap_count & 7u); k++) {
        sum0 = ef_add_wrap(sum0, x[k] * taps[k]);
        sum1 = ef_add_wrap(sum1, x[k + stride] * taps[k]);
        sum2 = ef_add_wrap(sum2, x[k + 2 * stride] * taps[k]);
        sum3 = ef_add_wrap(sum3, x[k + 3 * stride] * taps[k]);
    }
    out[0] = sum0;
    out[1] = sum1;
    out[2] = sum2;
    out[3] = sum3;
}
#endif

void ef_fir(int32_t *out, const int16_t *in, uint32_t count, uint32_t stride, const int16_t *taps,
            uint32_t tap_count) {
    uint32_t done = 0;
#if EF_DSP
    for (; stride == 1 && done + 4 <= count; done += 4) {
        fir_four(out + done, in + done, 1, taps, tap_count);
    }
    for (; stride == 2 && done + 4 <= count; done += 4) {
        fir_four(out + done, in + 2 * done, 2, taps, tap_count);
    }
#endif
    if (done < count) {
        fir_plain(out + done, in + done * stride, count - done, stride, taps, tap_count);
    }
}
