/* Kernels that reduce a run of samples to a few numbers. */
#include "compute.h"
#include "logarithm.h"

EF_INLINE uint64_t square(int32_t value) {
    return (uint64_t)((int64_t)value * value);
}

uint64_t ef_energy16(const int16_t *in, uint32_t count) {
    int64_t sum = 0;
    uint32_t i = 0;
#if EF_DSP
#pragma GCC unroll 2
    for (; i + 2 <= count; i += 2) {
        const int32_t pair = ef_load_packed(in + i);
        sum = __smlald(pair, pair, sum);
    }
#endif
    for (; i < count; i++) {
        sum += in[i] * in[i];
    }
    return (uint64_t)sum;
}

uint64_t ef_energy32(const int32_t *in, uint32_t count) {
    uint64_t sum = 0;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++) {
        sum += square(in[i]);
    }
    return sum;
}

/* A second difference has 18 bits, so count * squares stays below 2^(13 + 13 + 34). */
EF_INLINE uint64_t scaled_variance(uint32_t count, int32_t sum, uint64_t squares) {
    return count * squares - square(sum);
}

void ef_moments(uint64_t out[3], const int16_t *in, uint32_t count) {
    const int32_t first_slope = in[1] - in[0];
    int32_t slope = first_slope;
    int32_t sum = in[0] + in[1];
    uint64_t slope_squares = square(slope);
    uint64_t bend_squares = 0;
#pragma GCC unroll 2
    for (uint32_t i = 2; i < count; i++) {
        const int32_t next_slope = in[i] - in[i - 1];
        sum += in[i];
        slope_squares += square(next_slope);
        bend_squares += square(next_slope - slope);
        slope = next_slope;
    }
    /* The sums of differences telescope. */
    const int32_t rise = in[count - 1] - in[0];
    out[0] = scaled_variance(count, sum, ef_energy16(in, count));
    out[1] = scaled_variance(count - 1, rise, slope_squares);
    out[2] = scaled_variance(count - 2, slope - first_slope, bend_squares);
}

EF_INLINE uint64_t weighted_logs(const int16_t *in, uint32_t count, uint32_t width) {
    uint64_t sum = 0;
    for (const int16_t *end = in + count * width; in != end; in += width) {
        uint32_t power = (uint32_t)(in[0] * in[0]);
        if (width == 2) {
            power += (uint32_t)(in[1] * in[1]);
        }
        if (power != 0) {
            sum += (uint64_t)power * (uint32_t)ef_log2_q16(power);
        }
    }
    return sum;
}

/*
 * H = log2(total) - sum(p * log2(p)) / total, which needs one division in all. The sum is largest
 * for 4097 pairs of -32768: 4097 * 2^31 * 31 * 2^16, which is just below 2^64.
 */
int32_t ef_entropy(const int16_t *in, uint32_t count, uint32_t width) {
    const uint64_t total = ef_energy16(in, count * width);
    if (total == 0) {
        return 0;
    }
    const uint64_t logs = width == 1 ? weighted_logs(in, count, 1) : weighted_logs(in, count, 2);
    return ef_log2(total) - (int32_t)(logs / total);
}
