/* Fixed-point primitives. A name says how its function rounds and whether it saturates. */
#ifndef EF_ARITHMETIC_H
#define EF_ARITHMETIC_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__ARM_FEATURE_DSP) && defined(__ARM_FEATURE_UNALIGNED)
#define EF_DSP 1
#include <arm_acle.h>
#else
#define EF_DSP 0
#endif

/* C leaves these two to the compiler. Every kernel relies on both. */
_Static_assert((-3 >> 1) == -2, "a right shift must round down");
_Static_assert((int32_t)UINT32_MAX == -1, "conversion to a signed type must wrap");

#define EF_INLINE static inline __attribute__((always_inline))

/* A macro, because the instruction takes `bits` as an immediate. */
#if EF_DSP
#define EF_SATURATE(value, bits) ((int32_t)__builtin_arm_ssat((value), (bits)))
#else
#define EF_SATURATE(value, bits) ef_saturate((value), (bits))
#endif

EF_INLINE int32_t ef_saturate(int32_t value, uint32_t bits) {
    const int32_t largest = (int32_t)((1u << (bits - 1)) - 1);
    return value > largest ? largest : value < -largest - 1 ? -largest - 1 : value;
}

EF_INLINE int32_t ef_saturate_to_32(int64_t value) {
    const int32_t low = (int32_t)value;
    const int32_t high = (int32_t)(value >> 32);
    return __builtin_expect(high == low >> 31, 1) ? low : INT32_MAX ^ (high >> 31);
}

EF_INLINE int32_t ef_add_wrap(int32_t a, int32_t b) {
    return (int32_t)((uint32_t)a + (uint32_t)b);
}

EF_INLINE int32_t ef_sub_wrap(int32_t a, int32_t b) {
    return (int32_t)((uint32_t)a - (uint32_t)b);
}

EF_INLINE int32_t ef_shift_left_wrap(int32_t value, uint32_t shift) {
    return (int32_t)((uint32_t)value << shift);
}

/* addend + floor(value * u / 2^16), where u is the signed top half of `position`. */
EF_INLINE int32_t ef_mul_add_q16_floor(int32_t value, uint32_t position, int32_t addend) {
#if EF_DSP
    return __smlawt(value, (int32_t)position, addend);
#else
    return addend + (int32_t)(((int64_t)value * ((int32_t)position >> 16)) >> 16);
#endif
}

/* floor(value * fraction / 2^15), for |value| < 2^30 and 0 <= fraction < 2^15. */
EF_INLINE int32_t ef_mul_q15_floor(int32_t value, int32_t fraction) {
#if EF_DSP
    return __smlawb(2 * value, fraction, 0);
#else
    return (int32_t)(((int64_t)value * fraction) >> 15);
#endif
}

#if EF_DSP
/* Two halfwords or four bytes in one load, at any alignment. */
EF_INLINE int32_t ef_load_packed(const void *address) {
    int32_t word;
    memcpy(&word, address, sizeof word);
    return word;
}
#endif

#endif
