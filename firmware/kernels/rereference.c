/* Removes from each channel the common average, or what a reference channel (ECG) predicts. */
#include "kernels/compute.h"
#include "kernels/multiply.h"

/* The sum of real EEG nearly always fits 32 bits, which saves a 64-bit division. */
EF_INLINE int32_t divide_towards_zero(int64_t sum, uint32_t rows) {
    return sum == (int32_t)sum ? (int32_t)sum / (int32_t)rows : (int32_t)(sum / rows);
}

void ef_remove_mean(ef_block block) {
    for (uint32_t i = 0; i < block.count; i++) {
        int32_t *const frame = block.samples + i;
        int64_t sum = 0;
#pragma GCC unroll 2
        for (uint32_t row = 0; row < block.rows; row++)
            sum += frame[row * block.stride];
        const int32_t mean = divide_towards_zero(sum, block.rows);
#pragma GCC unroll 2
        for (uint32_t row = 0; row < block.rows; row++)
            frame[row * block.stride] = ef_sub_saturate(frame[row * block.stride], mean);
    }
}

/* A floor of 100 units RMS on the reference, so that a silent one cannot cause huge updates. */
#define LEAST_POWER 10000u

/* Shifts a sample into `recent`, and returns 2^48 divided by the update's normalising power. */
static int32_t take_reference(int32_t sample, int16_t *recent, uint32_t *power, uint32_t taps,
                              uint32_t memory_bits) {
    const int32_t newest = EF_SATURATE(sample >> 9, 16);
    for (uint32_t k = taps - 1; k > 0; k--)
        recent[k] = recent[k - 1];
    recent[0] = (int16_t)newest;
    *power += (uint32_t)(((int64_t)newest * newest - *power) >> memory_bits);
    const uint64_t usual = (uint64_t)(*power > LEAST_POWER ? *power : LEAST_POWER) * taps;
    return (int32_t)((UINT64_C(1) << 48) / ((usual << memory_bits) + ef_energy16(recent, taps)));
}

/*
 * Normalised least mean squares, with Q24 weights. The divisor is above 2^18 and the error is
 * limited to 17 bits, so a step is below 2^29.
 */
void ef_cancel_reference(ef_block block, int32_t *state, uint32_t taps, uint32_t memory_bits) {
    int16_t *const recent = (int16_t *)(state + 1 + block.rows * taps);
    for (uint32_t i = 0; i < block.count; i++) {
        const int32_t gain = take_reference(block.samples[block.rows * block.stride + i], recent,
                                            (uint32_t *)state, taps, memory_bits);
        int32_t *weights = state + 1;
        for (uint32_t row = 0; row < block.rows; row++, weights += taps) {
            int32_t *const sample = block.samples + row * block.stride + i;
            int64_t estimate = 0;
            for (uint32_t k = 0; k < taps; k++)
                estimate += ef_mul_wide(weights[k], recent[k]);
            *sample = ef_saturate_to_32(*sample - (estimate >> 15));
            const int32_t step = (int32_t)(ef_mul_wide(EF_SATURATE(*sample, 17), gain) >> 17);
            for (uint32_t k = 0; k < taps; k++) {
                const int64_t change = (ef_mul_wide(step, recent[k]) + (1 << 15)) >> 16;
                weights[k] = ef_saturate_to_32(weights[k] + change);
            }
        }
    }
}
