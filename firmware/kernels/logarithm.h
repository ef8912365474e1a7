/* The 32-bit logarithm, in a header because the entropy kernel takes one for every sample. */
#ifndef EF_LOGARITHM_H
#define EF_LOGARITHM_H

#include "kernels/multiply.h"

#define EF_Q16_ONE 65536

/* Shifts the leading one out of the top of `value`, and returns how many zeros led it. */
EF_INLINE uint32_t ef_normalise(uint32_t *value) {
    uint32_t zeros = 0;
#if EF_DSP
    /* The CLZ instruction is defined for 0, whereas __builtin_clz is not. */
    __asm("clz %1, %2\n\tlsl %0, %2, %1" : "=r"(*value), "=&r"(zeros) : "r"(*value));
#elif EF_SHORT_MULTIPLIER
    /* These cores lack CLZ. This binary search also shifts the value, which libgcc's would not. */
#pragma GCC unroll 5
    for (uint32_t bits = 16; bits > 0; bits /= 2) {
        if (*value >> (32 - bits) == 0) {
            *value <<= bits;
            zeros += bits;
        }
    }
#else
    zeros = (uint32_t)__builtin_clz(*value | 1);
    *value <<= zeros;
#endif
    *value <<= 1;
    return zeros;
}

/* log2(value) in Q16; meaningless for 0. A Chebyshev fit of log2(1.5 + u) in Q24, |u| <= 1/2. */
EF_INLINE int32_t ef_log2_q16(uint32_t value) {
    const int32_t zeros = (int32_t)ef_normalise(&value);
    const uint32_t u = value ^ 0x80000000u;
    int32_t sum = ef_mul_add_q16_floor(-412192, u, 736645);
    sum = ef_mul_add_q16_floor(sum, u, -1187774);
    sum = ef_mul_add_q16_floor(sum, u, 2377747);
    sum = ef_mul_add_q16_floor(sum, u, -5378994);
    sum = ef_mul_add_q16_floor(sum, u, 16136676);
    /* 128 rounds the shift below. 31 is the integer part for a value with no leading zeros. */
    sum = ef_mul_add_q16_floor(sum, u, 9814042 + 128 + (31 << 24));
    return (sum >> 8) - zeros * EF_Q16_ONE;
}

#endif
