/* Kernels that measure how rough a curve is. */
#include "kernels/arithmetic.h"
#include "kernels/compute.h"

uint32_t ef_count_turns(const int16_t *in, uint32_t count) {
    uint32_t turns = 0;
    int32_t heading = 0;
    for (uint32_t i = 1; i < count; i++) {
        const int32_t step = in[i] - in[i - 1];
        if (step != 0) {
            turns += heading != 0 && (step ^ heading) < 0;
            heading = step;
        }
    }
    return turns;
}

/* The length of the curve through every lag-th sample: under 2^13 steps, each under 2^16. */
EF_INLINE uint32_t length_of(const int16_t *in, uint32_t steps, uint32_t lag) {
    uint32_t length = 0;
    int32_t previous = *in;
#pragma GCC unroll 4
    for (; steps > 0; steps--) {
        in += lag;
        length += (uint32_t)__builtin_abs(*in - previous);
        previous = *in;
    }
    return length;
}

/*
 * Taking every lag-th sample gives `lag` curves, of which the first count % lag have one step more.
 * Each length is multiplied by the other step count, so that all the means share one denominator.
 */
uint64_t ef_curve_length(const int16_t *in, uint32_t count, uint32_t lag) {
    const uint32_t steps = count / lag - 1;
    uint64_t sum = 0;
    for (uint32_t first = 0; first < lag; first++) {
        const uint32_t extra = first < count % lag;
        sum += (uint64_t)length_of(in + first, steps + extra, lag) * (steps + 1 - extra);
    }
    return sum;
}
