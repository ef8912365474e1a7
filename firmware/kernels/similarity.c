/* The sums of a support vector machine. Up to 2^16 terms of 2^15 * 2^31 fit their 64 bits. */
#include "kernels/compute.h"
#include "kernels/distance.h"
#include "kernels/multiply.h"

EF_INLINE int64_t mul_q16_round(int32_t value, int32_t gain) {
    return (ef_mul_wide(value, gain) + (1 << 15)) >> 16;
}

static int32_t gaussian(uint32_t squared_distance, int32_t gain) {
    const int32_t decay = ef_saturate_to_32(mul_q16_round((int32_t)squared_distance, gain));
    return (int32_t)ef_exp2((16 << 16) - decay);
}

static int32_t polynomial(int32_t dot, ef_similarity similarity) {
    const int32_t base = ef_saturate_to_32(mul_q16_round(dot, similarity.gain) + similarity.offset);
    int32_t power = base;
    for (uint32_t degree = 1; degree < similarity.degree; degree++)
        power = ef_saturate_to_32(ef_mul_wide(power, base) >> 16);
    return power;
}

void ef_sum_similarities(uint64_t *sums, uint32_t sum_count, const uint8_t *query, uint32_t width,
                         const uint8_t *vectors, uint32_t vector_count, const int16_t *coefficients,
                         ef_similarity similarity) {
    for (uint32_t i = 0; i < sum_count; i++)
        sums[i] = 0;
    for (uint32_t row = 0; row < vector_count; row++, vectors += width) {
        const int32_t likeness =
            similarity.degree == 0
                ? gaussian(ef_squared_euclidean_within(query, vectors, width, UINT32_MAX),
                           similarity.gain)
                : polynomial(ef_centred_dot(query, vectors, width), similarity);
        for (uint32_t i = 0; i < sum_count; i++)
            sums[i] = ef_mul_add_wide(sums[i], likeness, *coefficients++);
    }
}
