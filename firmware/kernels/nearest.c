/*
 * Finds the k nearest rows of a table of bytes, exactly. A row is abandoned once it is further than
 * the k best so far, so it pays to meet near rows early. Adjacent rows mostly come from adjacent
 * windows and are alike, so a sample of rows from the whole table is tried first.
 */
#include "kernels/compute.h"
#include "kernels/distance.h"

#define SAMPLE_SPACING 16u

/* The lower row wins a tie, in whichever order they come. */
EF_INLINE bool is_nearer(ef_neighbour a, ef_neighbour b) {
    return a.distance < b.distance || (a.distance == b.distance && a.row < b.row);
}

static void insert(ef_neighbour *out, uint32_t k, ef_neighbour found) {
    for (uint32_t rank = k; rank > 0 && is_nearer(found, out[rank - 1]); rank--) {
        if (rank < k)
            out[rank] = out[rank - 1];
        out[rank - 1] = found;
    }
}

typedef struct {
    ef_neighbour *out;
    uint32_t k;
    const uint8_t *query, *rows;
    uint32_t row_count, width;
} search;

typedef uint32_t distance_within(const uint8_t *a, const uint8_t *b, uint32_t width,
                                 uint32_t limit);

EF_INLINE void try_rows(const search *s, uint32_t first, uint32_t end, uint32_t spacing,
                        distance_within *measure) {
    uint32_t limit = s->out[s->k - 1].distance;
    for (uint32_t row = first; row < end; row += spacing) {
        const uint32_t distance = measure(s->query, s->rows + row * s->width, s->width, limit);
        if (distance <= limit) {
            insert(s->out, s->k, (ef_neighbour){row, distance});
            limit = s->out[s->k - 1].distance;
        }
    }
}

EF_NOINLINE void try_by_metric(const search *original, uint32_t first, uint32_t end,
                               uint32_t spacing, ef_metric metric) {
    const search s = *original;
    if (metric == EF_MANHATTAN) {
        try_rows(&s, first, end, spacing, ef_manhattan_within);
    } else {
        try_rows(&s, first, end, spacing, ef_squared_euclidean_within);
    }
}

/* Tries the rows between one sampled row and the next. */
static void try_gap(const search *s, uint32_t gap, ef_metric metric) {
    const uint32_t end = (gap + 1) * SAMPLE_SPACING;
    try_by_metric(s, gap * SAMPLE_SPACING + 1, end < s->row_count ? end : s->row_count, 1, metric);
}

void ef_nearest(ef_neighbour *out, uint32_t k, const uint8_t *query, const uint8_t *rows,
                uint32_t row_count, uint32_t width, ef_metric metric) {
    const search s = {out, k, query, rows, row_count, width};
    for (uint32_t rank = 0; rank < k; rank++)
        out[rank] = (ef_neighbour){0, UINT32_MAX};
    try_by_metric(&s, 0, row_count, SAMPLE_SPACING, metric);
    /* Then try the remaining rows, moving outwards from the best sampled one. */
    const uint32_t gaps = (row_count - 1) / SAMPLE_SPACING + 1, best = out[0].row / SAMPLE_SPACING;
    for (uint32_t away = 0; best + away < gaps || away < best; away++) {
        if (best + away < gaps)
            try_gap(&s, best + away, metric);
        if (away < best)
            try_gap(&s, best - away - 1, metric);
    }
}
