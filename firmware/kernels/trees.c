/* Decision trees as a table, so that neither code size nor stack grows with a forest. */
#include "kernels/arithmetic.h"
#include "kernels/compute.h"

bool ef_sum_trees(int32_t *sums, uint32_t sum_count, const uint8_t *inputs, uint32_t input_count,
                  const int32_t *nodes, uint32_t node_count, const uint32_t *roots,
                  uint32_t tree_count) {
    for (uint32_t i = 0; i < sum_count; i++)
        sums[i] = 0;
    for (uint32_t tree = 0; tree < tree_count; tree++) {
        uint32_t at = roots[tree];
        while (at < node_count && nodes[at] >= 0) {
            const uint32_t input = (uint32_t)nodes[at] >> 8;
            if (input >= input_count || at + 1 == node_count)
                return false;
            const uint32_t next =
                inputs[input] <= (uint8_t)nodes[at] ? at + 2 : (uint32_t)nodes[at + 1];
            if (next <= at)
                return false;
            at = next;
        }
        const uint32_t sum = at < node_count ? (uint32_t)nodes[at] >> 16 & 0x7fffu : sum_count;
        if (sum >= sum_count)
            return false;
        sums[sum] = ef_add_wrap(sums[sum], (int16_t)nodes[at]);
    }
    return true;
}
