/* Base-2 logarithms and powers, in Q16. */
#include "kernels/logarithm.h"
#include "kernels/compute.h"

/* The result for zero, and for anything smaller than 2^-20. */
#define LOG_FLOOR (-20 * EF_Q16_ONE)

int32_t ef_log2(uint64_t value) {
    if (value == 0)
        return 0;
    const uint32_t high = (uint32_t)(value >> 32);
    const int32_t excess = high ? 32 - __builtin_clz(high) : 0;
    return excess * EF_Q16_ONE + ef_log2_q16((uint32_t)(value >> excess));
}

int32_t ef_scaled_log(uint64_t value, int32_t exponent, int32_t log_divisor) {
    const int32_t offset = ef_sub_wrap(ef_shift_left_wrap(exponent, 16), log_divisor);
    const int32_t logarithm = ef_add_wrap(ef_log2(value), offset);
    return value == 0 || logarithm < LOG_FLOOR ? LOG_FLOOR : logarithm;
}

/* A Chebyshev fit of 2^(0.5 + u) in Q24, |u| <= 1/2. */
uint64_t ef_exp2(int32_t logarithm) {
    const int32_t whole = logarithm >> 16;
    if (whole < 0)
        return 0;
    if (whole >= 62)
        return UINT64_C(1) << 62;
    const uint32_t u = ((uint32_t)logarithm << 16) ^ 0x80000000u;
    int32_t sum = ef_mul_add_q16_floor(31772, u, 229579);
    sum = ef_mul_add_q16_floor(sum, u, 1316909);
    sum = ef_mul_add_q16_floor(sum, u, 5699621);
    sum = ef_mul_add_q16_floor(sum, u, 16446003);
    sum = ef_mul_add_q16_floor(sum, u, 23726570);
    return whole >= 24 ? (uint64_t)sum << (whole - 24)
                       : (uint64_t)(((sum >> (23 - whole)) + 1) >> 1);
}
