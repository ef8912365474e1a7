/* Exact nearest rows of a table of bytes. A row has at most 2^15 bytes, so sums stay below 2^31. */
#include "arithmetic.h"
#include "compute.h"

#if EF_DSP
EF_INLINE uint32_t add_four_gaps(uint32_t sum, const uint8_t *a, const uint8_t *b) {
    return __usada8((uint32_t)ef_load_packed(a), (uint32_t)ef_load_packed(b), sum);
}

static uint32_t manhattan(const uint8_t *a, const uint8_t *b, uint32_t width) {
    uint32_t sum = 0;
    for (const uint8_t *end = a + (width & ~31u); a != end; a += 32, b += 32) {
#pragma GCC unroll 8
        for (uint32_t i = 0; i < 32; i += 4) {
            sum = add_four_gaps(sum, a + i, b + i);
        }
    }
    for (uint32_t i = 0; i < (width & 31u); i += 4) {
        sum = add_four_gaps(sum, a + i, b + i);
    }
    return sum;
}

static uint32_t squared_euclidean(const uint8_t *a, const uint8_t *b, uint32_t width) {
    int32_t sum = 0;
    for (uint32_t i = 0; i < width; i += 4) {
        const uint32_t x = (uint32_t)ef_load_packed(a + i);
        const uint32_t y = (uint32_t)ef_load_packed(b + i);
        const int32_t even = __ssub16((int32_t)__uxtb16(x), (int32_t)__uxtb16(y));
        const int32_t odd = __ssub16((int32_t)__uxtb16(x >> 8), (int32_t)__uxtb16(y >> 8));
        sum = __smlad(odd, odd, __smlad(even, even, sum));
    }
    return (uint32_t)sum;
}
#else
static uint32_t manhattan(const uint8_t *a, const uint8_t *b, uint32_t width) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < width; i++) {
        sum += (uint32_t)(a[i] > b[i] ? a[i] - b[i] : b[i] - a[i]);
    }
    return sum;
}

static uint32_t squared_euclidean(const uint8_t *a, const uint8_t *b, uint32_t width) {
    uint32_t sum = 0;
    for (uint32_t i = 0; i < width; i++) {
        sum += (uint32_t)((a[i] - b[i]) * (a[i] - b[i]));
    }
    return sum;
}
#endif

void ef_nearest(ef_neighbour *out, uint32_t k, const uint8_t *query, const uint8_t *rows,
                uint32_t row_count, uint32_t width, ef_metric metric) {
    for (uint32_t rank = 0; rank < k; rank++) {
        out[rank] = (ef_neighbour){0, UINT32_MAX};
    }
    for (uint32_t row = 0; row < row_count; row++, rows += width) {
        const uint32_t distance = metric == EF_MANHATTAN ? manhattan(query, rows, width)
                                                         : squared_euclidean(query, rows, width);
        /* Only a strictly nearer row moves ahead, so the lower index wins a tie. */
        uint32_t rank = k;
        for (; rank > 0 && distance < out[rank - 1].distance; rank--) {
            if (rank < k) {
                out[rank] = out[rank - 1];
            }
        }
        if (rank < k) {
            out[rank] = (ef_neighbour){row, distance};
        }
    }
}
