/* Kernels that move samples and change their format. */
#include "arithmetic.h"
#include "compute.h"

void ef_copy(int32_t *out, const int32_t *in, uint32_t count) {
    /* Volatile keeps the compiler from calling memmove, which small C libraries do bytewise. */
    volatile int32_t *target = out;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++) {
        target[i] = in[i];
    }
}

void ef_take_channel(int32_t *out, const int32_t *in, uint32_t count, uint32_t stride,
                     const int32_t *origin) {
    const int32_t zero = EF_SATURATE(*origin, 24);
    for (uint32_t i = 0; i < count; i++) {
        out[i] = (EF_SATURATE(in[i * stride], 24) - zero) * 16;
    }
}

int32_t ef_narrow(int16_t *out, const int32_t *in, uint32_t count) {
    uint32_t magnitudes = 0;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++) {
        magnitudes |= (uint32_t)(in[i] ^ (in[i] >> 31));
    }
    const int32_t shift = (magnitudes ? 32 - __builtin_clz(magnitudes) : 0) - 15;
    if (shift <= 0) {
        for (uint32_t i = 0; i < count; i++) {
            out[i] = (int16_t)ef_shift_left_wrap(in[i], (uint32_t)-shift);
        }
        return shift;
    }
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++) {
        /* Rounding in two steps cannot overflow; adding half first could. */
        out[i] = (int16_t)EF_SATURATE(ef_add_wrap(in[i] >> (shift - 1), 1) >> 1, 16);
    }
    return shift;
}

void ef_widen(int32_t *out, const int16_t *in, uint32_t count, uint32_t shift) {
    for (uint32_t i = 0; i < count; i++) {
        out[i] = ef_shift_left_wrap(in[i], shift);
    }
}

void ef_subtract(int32_t *out, const int32_t *a, const int32_t *b, uint32_t count) {
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++) {
        out[i] = EF_SATURATE(ef_sub_wrap(a[i], b[i]), 21);
    }
}

void ef_taper(int16_t *out, const int16_t *in, uint32_t count, const int16_t *weights) {
    for (uint32_t i = 0; i < count; i++) {
        out[i] = (int16_t)EF_SATURATE((in[i] * weights[i] + (1 << 14)) >> 15, 16);
    }
}
