/* Kernels that move samples and change their format. */
#include "kernels/compute.h"
#include "kernels/vectors_dsp.h"

void ef_copy(int32_t *out, const int32_t *in, uint32_t count) {
    /* Volatile keeps the compiler from calling memmove, which small C libraries do bytewise. */
    volatile int32_t *target = out;
#pragma GCC unroll 4
    for (uint32_t i = EF_DSP_PART(copy_dsp(out, in, count)); i < count; i++)
        target[i] = in[i];
}

void ef_take_channel(int32_t *out, const int32_t *in, uint32_t count, uint32_t stride,
                     const int32_t *origin) {
    const int32_t minus_zero = EF_SATURATE(*origin, 24) * -16;
#pragma GCC unroll 8
    for (uint32_t i = 0; i < count; i++)
        out[i] = ef_add_wrap(minus_zero, ef_shift_left_wrap(EF_SATURATE(in[i * stride], 24), 4));
}

int32_t ef_shift_to_16(const int32_t *in, uint32_t count) {
    uint32_t magnitudes = 0;
    for (uint32_t i = EF_DSP_PART(gather_magnitudes_dsp(&magnitudes, in, count)); i < count; i++)
        magnitudes |= (uint32_t)(in[i] ^ (in[i] >> 31));
    return (magnitudes ? 32 - __builtin_clz(magnitudes) : 0) - 15;
}

int32_t ef_narrow(int16_t *out, const int32_t *in, uint32_t count) {
    const int32_t shift = ef_shift_to_16(in, count);
    for (uint32_t i = EF_DSP_PART(narrow_dsp(out, in, count, shift)); i < count; i++)
        out[i] = ef_halve_round_saturate(ef_shift_left_wrap(in[i], (uint32_t)(16 - shift)) >> 15);
    return shift;
}

void ef_widen(int32_t *out, const int16_t *in, uint32_t count, uint32_t shift) {
#pragma GCC unroll 8
    for (uint32_t i = 0; i < count; i++)
        out[i] = ef_shift_left_wrap(in[i], shift);
}

void ef_subtract(int32_t *out, const int32_t *a, const int32_t *b, uint32_t count) {
    for (uint32_t i = EF_DSP_PART(subtract_dsp(out, a, b, count)); i < count; i++)
        out[i] = EF_SATURATE(ef_sub_wrap(a[i], b[i]), 21);
}

void ef_taper(int16_t *out, const int16_t *in, uint32_t count, const int16_t *weights) {
#pragma GCC unroll 4
    for (uint32_t i = 0; i < count; i++)
        out[i] = (int16_t)EF_SATURATE((in[i] * weights[i] + (1 << 14)) >> 15, 16);
}
