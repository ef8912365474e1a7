#include "arithmetic.h"
#include "compute.h"

int32_t ef_quantize(uint8_t *out, uint32_t count, const int32_t *values, uint32_t value_count,
                    const ef_scaling *scalings) {
    int32_t saturated = 0;
    for (uint32_t i = 0; i < count; i++) {
        const ef_scaling scaling = scalings[i];
        if (scaling.source >= value_count) {
            return -1;
        }
        const int32_t distance =
            ef_saturate_to_32((int64_t)values[scaling.source] - scaling.centre);
        const int64_t level = ((int64_t)distance * scaling.gain + (1 << 23)) >> 24;
        const int32_t kept = EF_SATURATE(ef_saturate_to_32(level), 8);
        saturated += kept != level;
        out[i] = (uint8_t)(kept + 128);
    }
    return saturated;
}
