/* Comparisons of two rows of bytes. A row has at most 2^15 bytes, so sums stay below 2^31. */
#ifndef EF_DISTANCE_H
#define EF_DISTANCE_H

#include "arithmetic.h"

#if EF_DSP
EF_INLINE uint32_t ef_add_four_gaps(uint32_t sum, const uint8_t *a, const uint8_t *b) {
    return __usada8((uint32_t)ef_load_packed(a), (uint32_t)ef_load_packed(b), sum);
}

static inline uint32_t ef_manhattan(const uint8_t *a, const uint8_t *b, uint32_t width) {
    uint32_t sum = 0;
    for (const uint8_t *end = a + (width & ~31u); a != end; a += 32, b += 32) {
#pragma GCC unroll 8
        for (uint32_t i = 0; i < 32; i += 4) {
            sum = ef_add_four_gaps(sum, a + i, b + i);
        }
    }
    for (uint32_t i = 0; i < (width & 31u); i += 4) {
        sum = ef_add_four_gaps(sum, a + i, b + i);
    }
    return sum;
}

static inline uint32_t ef_squared_euclidean(const uint8_t *a, const uint8_t *b, uint32_t width) {
    int32_t sum = 0;
    for (uint32_t i = 0; i < width; i += 4) {
        const uint32_t x = (uint32_t)ef_load_packed(a + i);
        const uint32_t y = (uint32_t)ef_load_packed(b + i);
        const int32_t even = __ssub16((int32_t)__uxtb16(x), (int32_t)__uxtb16(y));
        const int32_t odd = __ssub16((int32_t)__uxtb16(x >> 8), (int32_t)__uxtb16(y >> 8));
        sum = __smlad(odd, odd, __smlad(even, even, sum));
    }
    return (uint32_t)sum;
}

/* The dot product of bytes that stand for their value less 128. */
static inline int32_t ef_centred_dot(const uint8_t *a, const uint8_t *b, uint32_t width) {
    int32_t sum = 0;
    for (uint32_t i = 0; i < width; i += 4) {
        const int32_t x = ef_load_packed(a + i) ^ (int32_t)0x80808080u;
        const int32_t y = ef_load_packed(b + i) ^ (int32_t)0x80808080u;
        sum = __smlad(__sxtb16(x), __sxtb16(y), sum);
        sum = __smlad(__sxtb16(x >> 8), __sxtb16(y >> 8), sum);
    }
    return sum;
}
#else
static inline uint32_t ef_manhattan(const uint8_t *a, const uint8_t *b, uint32_t width) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < width; i++) {
        sum += (uint32_t)(a[i] > b[i] ? a[i] - b[i] : b[i] - a[i]);
    }
    return sum;
}

static inline uint32_t ef_squared_euclidean(const uint8_t *a, const uint8_t *b, uint32_t width) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < width; i++) {
        sum += (uint32_t)((a[i] - b[i]) * (a[i] - b[i]));
    }
    return sum;
}

static inline int32_t ef_centred_dot(const uint8_t *a, const uint8_t *b, uint32_t width) {
    int32_t sum = 0;
    for (uint32_t i = 0; i < width; i++) {
        sum += (a[i] - 128) * (b[i] - 128);
    }
    return sum;
}
#endif

#endif
