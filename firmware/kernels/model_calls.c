/* Checks a module's arguments to the kernels that evaluate models. */
#include "kernels/calls.h"
#include "kernels/checks.h"
#include "kernels/compute.h"

#define MAX_ROW_BYTES 32768u
#define MAX_SIDE 128u
#define MAX_DEPTH 65536u
#define MAX_DEGREE 8u

bool ef_call_quantize(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(1), value_count = EF_ARG_AFTER_RESULT(3);
    uint8_t *out = EF_MEMORY(&checks, uint8_t, EF_ARG_AFTER_RESULT(0), count);
    const int32_t *values = EF_MEMORY(&checks, int32_t, EF_ARG_AFTER_RESULT(2), value_count);
    const ef_scaling *scalings = EF_TABLE(&checks, ef_scaling, EF_ARG_AFTER_RESULT(4), count);
    const int32_t saturated =
        checks.valid ? ef_quantize(out, count, values, value_count, scalings) : -1;
    slots[0] = (uint32_t)saturated;
    return saturated >= 0;
}

bool ef_call_nearest(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t k = EF_ARG(1), row_count = EF_ARG(4), width = EF_ARG(5), metric = EF_ARG(6);
    ef_require(&checks, k > 0 && k <= row_count && metric <= EF_SQUARED_EUCLIDEAN);
    ef_require(&checks, width > 0 && width <= MAX_ROW_BYTES && width % 4 == 0);
    ef_neighbour *out = EF_MEMORY(&checks, ef_neighbour, EF_ARG(0), k);
    const uint8_t *query = EF_MEMORY(&checks, uint8_t, EF_ARG(2), width);
    const uint8_t *rows = EF_TABLE(&checks, uint8_t, EF_ARG(3), (uint64_t)row_count * width);
    if (checks.valid)
        ef_nearest(out, k, query, rows, row_count, width, (ef_metric)metric);
    return checks.valid;
}

bool ef_call_convolve(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const ef_layer *unchecked = EF_MEMORY(&checks, ef_layer, EF_ARG(2), 1);
    if (!checks.valid)
        return false;
    const ef_layer layer = *unchecked; /* A copy, which the output cannot overwrite. */
    ef_require(&checks, layer.height <= MAX_SIDE && layer.width <= MAX_SIDE);
    ef_require(&checks, layer.kernel_height > 0 && layer.kernel_height <= MAX_SIDE);
    ef_require(&checks, layer.kernel_width > 0 && layer.kernel_width <= MAX_SIDE);
    ef_require(&checks, layer.depth <= MAX_DEPTH && layer.outputs <= MAX_DEPTH);
    const uint32_t cells = layer.height * layer.width;
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG(0), cells * layer.outputs);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), cells * layer.depth);
    const int32_t *filters =
        EF_TABLE(&checks, int32_t, EF_ARG(3), (uint64_t)layer.outputs * ef_filter_words(&layer));
    if (checks.valid)
        ef_convolve(out, in, &layer, filters);
    return checks.valid;
}

bool ef_call_sum_trees(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t sum_count = EF_ARG(1), input_count = EF_ARG(3), node_count = EF_ARG(5),
                   tree_count = EF_ARG(7);
    int32_t *sums = EF_MEMORY(&checks, int32_t, EF_ARG(0), sum_count);
    const uint8_t *inputs = EF_MEMORY(&checks, uint8_t, EF_ARG(2), input_count);
    const int32_t *nodes = EF_TABLE(&checks, int32_t, EF_ARG(4), node_count);
    const uint32_t *roots = EF_TABLE(&checks, uint32_t, EF_ARG(6), tree_count);
    return checks.valid &&
           ef_sum_trees(sums, sum_count, inputs, input_count, nodes, node_count, roots, tree_count);
}

bool ef_call_sum_similarities(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t sum_count = EF_ARG(1), width = EF_ARG(3), vector_count = EF_ARG(5);
    ef_require(&checks, width > 0 && width <= MAX_ROW_BYTES && width % 4 == 0);
    uint64_t *sums = EF_MEMORY(&checks, uint64_t, EF_ARG(0), sum_count);
    const uint8_t *query = EF_MEMORY(&checks, uint8_t, EF_ARG(2), width);
    const uint8_t *vectors = EF_TABLE(&checks, uint8_t, EF_ARG(4), (uint64_t)vector_count * width);
    const int16_t *coefficients =
        EF_TABLE(&checks, int16_t, EF_ARG(6), (uint64_t)vector_count * sum_count);
    const ef_similarity *similarity = EF_MEMORY(&checks, ef_similarity, EF_ARG(7), 1);
    if (!checks.valid || similarity->degree > MAX_DEGREE || similarity->gain < 0)
        return false;
    ef_sum_similarities(sums, sum_count, query, width, vectors, vector_count, coefficients,
                        *similarity);
    return true;
}

bool ef_call_reach(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG_AFTER_RESULT(1);
    const uint8_t *in = EF_MEMORY(&checks, uint8_t, EF_ARG_AFTER_RESULT(0), count);
    if (checks.valid)
        slots[0] = ef_reach(in, count);
    return checks.valid;
}

bool ef_call_centre_bytes(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2);
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG(0), count);
    const uint8_t *in = EF_MEMORY(&checks, uint8_t, EF_ARG(1), count);
    if (checks.valid)
        ef_centre_bytes(out, in, count);
    return checks.valid;
}

bool ef_call_store_bytes(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t count = EF_ARG(2);
    uint8_t *out = EF_MEMORY(&checks, uint8_t, EF_ARG(0), count);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), count);
    if (checks.valid)
        ef_store_bytes(out, in, count);
    return checks.valid;
}

bool ef_call_max_pool(const ef_kernel_space *space, uint64_t *slots) {
    ef_checks checks = {space, true};
    const uint32_t height = EF_ARG(2), width = EF_ARG(3), depth = EF_ARG(4);
    ef_require(&checks, height <= MAX_SIDE && width <= MAX_SIDE && depth <= MAX_DEPTH);
    int16_t *out = EF_MEMORY(&checks, int16_t, EF_ARG(0), (height / 2) * (width / 2) * depth);
    const int16_t *in = EF_MEMORY(&checks, int16_t, EF_ARG(1), height * width * depth);
    if (checks.valid)
        ef_max_pool(out, in, height, width, depth);
    return checks.valid;
}
