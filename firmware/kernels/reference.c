/* Kernels that take from each channel what other channels say is not its own. */
#include "arithmetic.h"
#include "compute.h"

void ef_remove_mean(ef_block block) {
    for (uint32_t i = 0; i < block.count; i++) {
        int32_t *const frame = block.samples + i;
        int64_t sum = 0;
        for (uint32_t row = 0; row < block.rows; row++) {
            sum += frame[row * block.stride];
        }
        const int32_t mean = (int32_t)(sum / block.rows);
        for (uint32_t row = 0; row < block.rows; row++) {
            frame[row * block.stride] =
                ef_saturate_to_32((int64_t)frame[row * block.stride] - mean);
        }
    }
}
