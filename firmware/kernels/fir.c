/* FIR filters on 16-bit samples. Their sums could wrap, but the planner's taps rule that out. */
#include "kernels/compute.h"
#include "kernels/fir_dsp.h"

void ef_fir(int32_t *out, const int16_t *in, uint32_t count, uint32_t stride, const int16_t *taps,
            uint32_t tap_count) {
    uint32_t i = EF_DSP_PART(fir_dsp(out, in, count, stride, taps, tap_count));
    /* Computing two outputs per pass halves the loads of taps. */
    for (; i + 2 <= count; i += 2) {
        const int16_t *x = in + i * stride, *y = x + stride;
        int32_t first = 0, second = 0;
#pragma GCC unroll 4
        for (uint32_t k = 0; k < tap_count; k++) {
            first = ef_add_wrap(first, x[k] * taps[k]);
            second = ef_add_wrap(second, y[k] * taps[k]);
        }
        out[i] = first;
        out[i + 1] = second;
    }
    if (i < count) {
        int32_t sum = 0;
        for (uint32_t k = 0; k < tap_count; k++)
            sum = ef_add_wrap(sum, in[i * stride + k] * taps[k]);
        out[i] = sum;
    }
}

int32_t ef_wavelet_step(int16_t *out, int16_t *in, uint32_t count, const int16_t *taps,
                        uint32_t tap_count, int32_t *sums) {
    int16_t *const end = in + count;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)tap_count - 1; i++) {
        in[-1 - i] = in[i];
        end[i] = end[-1 - i];
    }
    const uint32_t halved = ef_halved_count(count, tap_count);
    ef_fir(sums, in - (tap_count - 2), halved, 2, taps, tap_count);
    return ef_narrow(out, sums, halved);
}
