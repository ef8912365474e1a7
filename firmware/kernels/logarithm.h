/* The 32-bit logarithm, in a header because the entropy kernel takes one for every sample. */
#ifndef EF_LOGARITHM_H
#define EF_LOGARITHM_H

#include "arithmetic.h"

/* log2(value) in Q16, for value > 0. A Chebyshev fit of log2(1.5 + u) in Q24, |u| <= 1/2. */
EF_INLINE int32_t ef_log2_q16(uint32_t value) {
    const int32_t zeros = __builtin_clz(value);
    const uint32_t u = (value << zeros << 1) ^ 0x80000000u;
    int32_t sum = ef_mul_add_q16_floor(-412192, u, 736645);
    sum = ef_mul_add_q16_floor(sum, u, -1187774);
    sum = ef_mul_add_q16_floor(sum, u, 2377747);
    sum = ef_mul_add_q16_floor(sum, u, -5378994);
    sum = ef_mul_add_q16_floor(sum, u, 16136676);
    sum = ef_mul_add_q16_floor(sum, u, 9814042 + 128); /* The 128 rounds the shift below. */
    return (31 - zeros) * 65536 + (sum >> 8);
}

#endif
