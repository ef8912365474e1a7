/* A finite filter on 32-bit samples, with Q31 taps and a 64-bit sum that wraps. */
#include "compute.h"
#include "multiply.h"

EF_INLINE int32_t rescale(uint64_t sum) {
    return ef_saturate_to_32((int64_t)sum >> 31);
}

#if EF_DSP
/* Three outputs share each load. A fourth would need more registers than the core has. */
EF_APART void fir32_three(int32_t *out, const int32_t *x, const int32_t *taps, uint32_t tap_count) {
    uint64_t sums[3] = {0, 0, 0};
    int32_t ring[3] = {x[0], x[1], 0};
    const int32_t *const end = taps + tap_count;
    for (const int32_t *last = end - tap_count % 12; taps != last; taps += 12, x += 12) {
#pragma GCC unroll 12
        for (uint32_t k = 0; k < 12; k++) {
            ring[(k + 2) % 3] = x[k + 2];
#pragma GCC unroll 3
            for (uint32_t j = 0; j < 3; j++) {
                sums[j] = ef_mul_add_wide(sums[j], ring[(k + j) % 3], taps[k]);
            }
        }
    }
    for (; taps != end; taps++, x++) {
#pragma GCC unroll 3
        for (uint32_t j = 0; j < 3; j++) {
            sums[j] = ef_mul_add_wide(sums[j], x[j], *taps);
        }
    }
    out[0] = rescale(sums[0]);
    out[1] = rescale(sums[1]);
    out[2] = rescale(sums[2]);
}

EF_INLINE uint32_t fir32_dsp(int32_t *out, const int32_t *in, uint32_t count, const int32_t *taps,
                             uint32_t tap_count) {
    uint32_t done = 0;
    for (; done + 3 <= count; done += 3) {
        fir32_three(out + done, in + done, taps, tap_count);
    }
    return done;
}
#endif

void ef_fir32(int32_t *out, const int32_t *in, uint32_t count, const int32_t *taps,
              uint32_t tap_count) {
    for (uint32_t i = EF_DSP_PART(fir32_dsp(out, in, count, taps, tap_count)); i < count; i++) {
        uint64_t sum = 0;
        for (uint32_t k = 0; k < tap_count; k++) {
            sum = ef_mul_add_wide(sum, in[i + k], taps[k]);
        }
        out[i] = rescale(sum);
    }
}
