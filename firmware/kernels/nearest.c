/* Exact nearest rows of a table of bytes. */
#include "compute.h"
#include "distance.h"

void ef_nearest(ef_neighbour *out, uint32_t k, const uint8_t *query, const uint8_t *rows,
                uint32_t row_count, uint32_t width, ef_metric metric) {
    for (uint32_t rank = 0; rank < k; rank++) {
        out[rank] = (ef_neighbour){0, UINT32_MAX};
    }
    for (uint32_t row = 0; row < row_count; row++, rows += width) {
        const uint32_t distance = metric == EF_MANHATTAN ? ef_manhattan(query, rows, width)
                                                         : ef_squared_euclidean(query, rows, width);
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
