/* An FIR filter on 32-bit samples, with Q31 taps and a 64-bit sum that wraps. */
#include "kernels/compute.h"
#include "kernels/multiply.h"

EF_INLINE int32_t rescale(uint64_t sum) {
    return ef_saturate_to_32((int64_t)sum >> 31);
}

#if EF_DSP
#include "kernels/fir32_dsp.h"

EF_INLINE uint32_t fir32_dsp(int32_t *out, const int32_t *in, uint32_t count, const int32_t *taps,
                             uint32_t tap_count) {
    uint32_t done = 0;
    for (; done + 3 <= count; done += 3) {
        uint64_t sums[3];
        ef_sum_three_outputs(sums, in + done, taps, tap_count);
        out[done] = rescale(sums[0]);
        out[done + 1] = rescale(sums[1]);
        out[done + 2] = rescale(sums[2]);
    }
    return done;
}
#endif

void ef_fir32(int32_t *out, const int32_t *in, uint32_t count, const int32_t *taps,
              uint32_t tap_count) {
    for (uint32_t i = EF_DSP_PART(fir32_dsp(out, in, count, taps, tap_count)); i < count; i++) {
        uint64_t sum = 0;
        for (uint32_t k = 0; k < tap_count; k++)
            sum = ef_mul_add_wide(sum, in[i + k], taps[k]);
        out[i] = rescale(sum);
    }
}
