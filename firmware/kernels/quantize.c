/* Makes and converts a model's inputs, which are bytes in which 128 stands for zero. */
#include "kernels/compute.h"
#include "kernels/multiply.h"

int32_t ef_quantize(uint8_t *out, uint32_t count, const int32_t *values, uint32_t value_count,
                    const ef_scaling *scalings) {
    int32_t saturated = 0;
    for (uint32_t i = 0; i < count; i++) {
        const ef_scaling scaling = scalings[i];
        if (scaling.source >= value_count)
            return -1;
        const int32_t distance = ef_sub_saturate(values[scaling.source], scaling.centre);
        const int64_t level = (ef_mul_wide(distance, scaling.gain) + (1 << 23)) >> 24;
        const int32_t kept = EF_SATURATE(ef_saturate_to_32(level), 8);
        saturated += kept != level;
        out[i] = (uint8_t)(kept + 128);
    }
    return saturated;
}

uint32_t ef_reach(const uint8_t *in, uint32_t count) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += ef_magnitude(in[i] - 128);
    return sum;
}

void ef_centre_bytes(int16_t *out, const uint8_t *in, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        out[i] = (int16_t)(in[i] - 128);
}

void ef_store_bytes(uint8_t *out, const int16_t *in, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        out[i] = (uint8_t)(in[i] + 128);
}
