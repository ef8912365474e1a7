/* The mean of the natural cubic splines through a signal's maxima and through its minima. */
#include "kernels/arithmetic.h"
#include "kernels/compute.h"

EF_INLINE ef_knot *add_knot(ef_knot *knot, ptrdiff_t position, int32_t value) {
    knot->position = (uint16_t)position;
    knot->value = EF_SATURATE(value, 21);
    return knot + 1;
}

EF_INLINE bool goes_on(int32_t from, int32_t to, bool rising) {
    return rising ? to >= from : to <= from;
}

/* NULL for a signal that never turns. A plateau's extremum is its last sample. */
static const int32_t *last_extremum(const int32_t *in, uint32_t count) {
    const int32_t *x = in + count - 1;
    while (x != in && x[-1] == x[0])
        x--;
    const bool rising = x != in && x[0] > x[-1];
    while (x != in && goes_on(x[-1], x[0], rising))
        x--;
    if (x == in)
        return NULL;
    while (x[1] == x[0])
        x++;
    return x;
}

/* An extremum must lie ahead, so that this loop needs no test for the end of the signal. */
EF_INLINE const int32_t *next_extremum(const int32_t *x, bool rising) {
    for (;; x += 4) {
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++) {
            if (!goes_on(x[i], x[i + 1], rising))
                return x + i;
        }
    }
}

/* Appends to both lists and moves their ends. */
EF_INLINE void find_extrema(const int32_t *in, uint32_t count, ef_knot **maxima,
                            uint16_t **minima) {
    const int32_t *const last = last_extremum(in, count);
    if (last == NULL)
        return;
    const int32_t *x = in;
    while (x[1] == x[0])
        x++;
    if (x[1] < x[0]) {
        x = next_extremum(x + 1, false);
        *(*minima)++ = (uint16_t)(x - in);
    }
    while (x != last) {
        x = next_extremum(x + 1, true);
        *maxima = add_knot(*maxima, x - in, *x);
        if (x == last)
            return;
        x = next_extremum(x + 1, false);
        *(*minima)++ = (uint16_t)(x - in);
    }
}

EF_INLINE int32_t larger(int32_t a, int32_t b) {
    return a > b ? a : b;
}

EF_INLINE int32_t smaller(int32_t a, int32_t b) {
    return a < b ? a : b;
}

/* To save memory, `knots` holds the upper envelope and then the lower. Until then, only the
 * positions of the minima are kept. */
int32_t ef_mean_envelope(int32_t *out, const int32_t *in, uint32_t count, ef_knot *knots) {
    uint16_t *const minima = (uint16_t *)(knots + ef_knots_per_side(count));
    uint16_t *minima_end = minima;
    ef_knot *last = knots + 1;
    find_extrema(in, count, &last, &minima_end);
    if (last < knots + 3 || minima_end < minima + 2)
        return 0;
    /* An envelope ends level with its nearest extremum, unless the signal lies beyond that. */
    const ptrdiff_t end = (ptrdiff_t)count - 1;
    add_knot(knots, 0, larger(in[0], knots[1].value));
    add_knot(last, end, larger(in[end], last[-1].value));
    ef_draw_spline(out, knots, last);

    last = knots + 1;
    for (const uint16_t *minimum = minima; minimum != minima_end; minimum++)
        last = add_knot(last, *minimum, in[*minimum]);
    add_knot(knots, 0, smaller(in[0], knots[1].value));
    add_knot(last, end, smaller(in[end], last[-1].value));
    ef_average_spline(out, knots, last);
    return 1;
}
