/* Removes large artefacts with the deepest level of an undecimated Haar transform. Coefficients
 * above a threshold are transformed back and subtracted. Without any, the input is only delayed. */
#include "kernels/arithmetic.h"
#include "kernels/compute.h"

static int64_t sum_ring(const int32_t *ring, uint32_t first, uint32_t count, uint32_t mask) {
    int64_t sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += ring[(first + i) & mask];
    return sum;
}

EF_INLINE int64_t if_above(int64_t coefficient, int64_t threshold) {
    return coefficient > threshold || coefficient < -threshold ? coefficient : 0;
}

static void threshold_row(int32_t *samples, uint32_t count, int32_t *state, uint32_t span_bits,
                          uint32_t threshold) {
    const uint32_t span = 1u << span_bits, mask = 2 * span - 1;
    int32_t *const inputs = state + 1, *const halves = inputs + 2 * span;
    int32_t *const rebuilt = halves + span;
    uint32_t at = (uint32_t)state[0] & mask;
    int64_t older = sum_ring(inputs, at, span, mask);
    int64_t newer = sum_ring(inputs, at + span, span, mask);
    int64_t artefact = sum_ring(rebuilt, 0, span, mask);
    for (uint32_t i = 0; i < count; i++) {
        older += (int64_t)inputs[at ^ span] - inputs[at];
        newer += (int64_t)samples[i] - inputs[at ^ span];
        inputs[at] = samples[i];
        const int64_t approximation = if_above((newer + older) >> (span_bits + 1), threshold);
        const int64_t detail = if_above((newer - older) >> (span_bits + 1), threshold);

        const uint32_t slot = at & (span - 1);
        const int32_t level = ef_saturate_to_32(((approximation - detail) >> 1) + halves[slot]);
        halves[slot] = (int32_t)((approximation + detail) >> 1);
        artefact += (int64_t)level - rebuilt[slot];
        rebuilt[slot] = level;
        at = (at + 1) & mask;
        samples[i] = ef_saturate_to_32(inputs[at] - (artefact >> span_bits));
    }
    state[0] = (int32_t)at;
}

void ef_threshold_wavelet(ef_block block, int32_t *states, uint32_t span_bits, uint32_t threshold) {
    for (uint32_t row = 0; row < block.rows; row++) {
        threshold_row(block.samples + row * block.stride, block.count,
                      states + row * ef_threshold_words(span_bits), span_bits, threshold);
    }
}
