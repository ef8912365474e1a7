/* One layer of a network: 8-bit weights on 16-bit values. A dense layer is a map of one cell. */
#include "arithmetic.h"
#include "compute.h"

EF_INLINE int32_t add_products(int32_t sum, const int16_t *x, const int8_t *weights,
                               uint32_t count) {
    uint32_t i = 0;
#if EF_DSP
#pragma GCC unroll 2
    for (; i + 4 <= count; i += 4) {
        const int32_t packed = ef_load_packed(weights + i);
        const int32_t even = __sxtb16(packed), odd = __sxtb16(packed >> 8);
        const int32_t first = ef_load_packed(x + i), second = ef_load_packed(x + i + 2);
        sum = __smlatb(first, odd, __smlabb(first, even, sum));
        sum = __smlatt(second, odd, __smlabt(second, even, sum));
    }
#endif
    for (; i < count; i++) {
        sum = ef_add_wrap(sum, x[i] * weights[i]);
    }
    return sum;
}

/* Along one side: which of a kernel's taps meet the map, and where the first of them does. */
typedef struct {
    uint32_t first_tap, count, first_cell;
} overlap;

static overlap overlap_at(uint32_t position, uint32_t side, uint32_t taps) {
    const uint32_t before = (taps - 1) / 2;
    const uint32_t first_tap = position < before ? before - position : 0;
    const uint32_t first_cell = position + first_tap - before;
    const uint32_t count = taps - first_tap;
    return (overlap){first_tap, count < side - first_cell ? count : side - first_cell, first_cell};
}

void ef_convolve(int16_t *out, const int16_t *in, const ef_layer *layer, const int32_t *filters) {
    const uint32_t depth = layer->depth;
    for (uint32_t cell = 0; cell < layer->height * layer->width; cell++) {
        const overlap rows = overlap_at(cell / layer->width, layer->height, layer->kernel_height);
        const overlap columns = overlap_at(cell % layer->width, layer->width, layer->kernel_width);
        const int32_t *filter = filters;
        for (uint32_t output = 0; output < layer->outputs; output++) {
            const int8_t *weights = (const int8_t *)(filter + 2);
            int32_t sum = filter[0];
            for (uint32_t row = 0; row < rows.count; row++) {
                const uint32_t at = (rows.first_cell + row) * layer->width + columns.first_cell;
                const uint32_t tap =
                    (rows.first_tap + row) * layer->kernel_width + columns.first_tap;
                sum = add_products(sum, in + at * depth, weights + tap * depth,
                                   columns.count * depth);
            }
            const int64_t level = ((int64_t)sum * filter[1] + (1 << 23)) >> 24;
            *out++ = (int16_t)(level < layer->low    ? layer->low
                               : level > layer->high ? layer->high
                                                     : level);
            filter += ef_filter_words(layer);
        }
    }
}
