/* The twins of distance.h, four bytes an instruction. */
#ifndef EF_DISTANCE_DSP_H
#define EF_DISTANCE_DSP_H

#include "arithmetic.h"

#if EF_DSP
typedef uint32_t ef_add_four(uint32_t sum, int32_t a, int32_t b);

EF_INLINE uint32_t ef_add_four_gaps(uint32_t sum, int32_t a, int32_t b) {
    return __usada8((uint32_t)a, (uint32_t)b, sum);
}

EF_INLINE uint32_t ef_add_four_squares(uint32_t sum, int32_t a, int32_t b) {
    const int32_t even = __ssub16((int32_t)__uxtb16((uint32_t)a), (int32_t)__uxtb16((uint32_t)b));
    const int32_t odd = __ssub16(ef_odd_bytes(a), ef_odd_bytes(b));
    return (uint32_t)__smlad(odd, odd, __smlad(even, even, (int32_t)sum));
}

EF_INLINE uint32_t ef_add_eights(uint32_t sum, const uint8_t *a, const uint8_t *b, uint32_t bytes,
                                 ef_add_four *add) {
#pragma GCC unroll 8
    for (uint32_t i = 0; i < bytes; i += 8) {
        const ef_pair x = ef_load_pair(a + i), y = ef_load_pair(b + i);
        sum = add(add(sum, x.first, y.first), x.second, y.second);
    }
    return sum;
}

/* `run` bytes pass between looks at the limit. Double loads need `a` on a multiple of 4 too. */
EF_INLINE uint32_t ef_sum_within(const uint8_t *a, const uint8_t *b, uint32_t width, uint32_t limit,
                                 uint32_t run, ef_add_four *add) {
    const uint8_t *const end = a + width;
    uint32_t sum = 0;
    for (const uint8_t *last = (uintptr_t)a % 4 ? a : end - width % run; a != last;) {
        sum = ef_add_eights(sum, a, b, run, add);
        if (sum > limit) {
            return sum;
        }
        a += run;
        b += run;
    }
    for (; a != end; a += 4, b += 4) {
        sum = add(sum, ef_load_packed(a), ef_load_packed(b));
    }
    return sum;
}

EF_INLINE uint32_t ef_manhattan_within(const uint8_t *a, const uint8_t *b, uint32_t width,
                                       uint32_t limit) {
    return ef_sum_within(a, b, width, limit, 48, ef_add_four_gaps);
}

EF_INLINE uint32_t ef_squared_euclidean_within(const uint8_t *a, const uint8_t *b, uint32_t width,
                                               uint32_t limit) {
    return ef_sum_within(a, b, width, limit, 16, ef_add_four_squares);
}

static inline int32_t ef_centred_dot(const uint8_t *a, const uint8_t *b, uint32_t width) {
    int32_t sum = 0;
#pragma GCC unroll 2
    for (uint32_t i = 0; i < width; i += 4) {
        const int32_t x = ef_load_packed(a + i) ^ (int32_t)0x80808080u;
        const int32_t y = ef_load_packed(b + i) ^ (int32_t)0x80808080u;
        sum = __smlad(__sxtb16(x), __sxtb16(y), sum);
        sum = __smlad(ef_odd_signed_bytes(x), ef_odd_signed_bytes(y), sum);
    }
    return sum;
}
#endif

#endif
