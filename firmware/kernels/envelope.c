/*
 * The mean of the natural cubic splines through a signal's maxima and through its minima.
 *
 * The splines are solved for their slopes, which stay bounded however unevenly the knots lie. Knot
 * values have 21 bits, so a chord's slope D is below 2^26 with its 5 fraction bits. The system is
 * diagonally dominant, which keeps every slope below 6 D and every intermediate below 12 D < 2^30.
 */
#include "arithmetic.h"
#include "compute.h"

#define SLOPE_BITS 5
#define Q15_ONE 32768

EF_INLINE ef_knot *add_knot(ef_knot *knot, ptrdiff_t position, int32_t value) {
    knot->position = (uint16_t)position;
    knot->value = EF_SATURATE(value, 21);
    return knot + 1;
}

/* Appends to both lists and moves their ends. A plateau's extremum is its last sample. */
EF_INLINE void find_extrema(const int32_t *in, uint32_t count, ef_knot **maxima, ef_knot **minima) {
    const int32_t *const last = in + count - 1;
    const int32_t *x = in;
    while (x != last && x[1] == x[0]) {
        x++;
    }
    int rising = x != last && x[1] > x[0];
    for (int32_t here = *x; x != last; rising = !rising) {
        for (int32_t next = x[1]; rising ? next >= here : next <= here; next = x[1]) {
            here = next;
            if (++x == last) {
                return;
            }
        }
        if (rising) {
            *maxima = add_knot(*maxima, x - in, here);
        } else {
            *minima = add_knot(*minima, x - in, here);
        }
    }
}

EF_INLINE int32_t chord_slope(const ef_knot *left, int32_t width) {
    return (left[1].value - left[0].value) * (1 << SLOPE_BITS) / width;
}

/* 1 / (2 - taken), both in Q15. */
EF_INLINE int32_t inverse_pivot(int32_t taken) {
    return (int32_t)((1u << 30) / (uint32_t)(2 * Q15_ONE - taken));
}

/* The forward half of the Thomas algorithm. It leaves the last knot's slope final. */
static void eliminate(ef_knot *first, ef_knot *last) {
    int32_t width = first[1].position - first[0].position;
    int32_t chord = chord_slope(first, width);
    int32_t coupling = Q15_ONE / 2;
    int32_t slope = chord + (chord >> 1);
    first->coupling = (uint16_t)coupling;
    first->slope = slope;
    for (ef_knot *knot = first + 1; knot != last; knot++) {
        const int32_t next_width = knot[1].position - knot[0].position;
        const int32_t next_chord = chord_slope(knot, next_width);
        const int32_t weight = next_width * Q15_ONE / (width + next_width);
        const int32_t inverse = inverse_pivot((weight * coupling) >> 15);
        const int32_t pull = ef_mul_q15_floor(3 * (chord - next_chord) - slope, weight);
        slope = ef_mul_q15_floor(3 * next_chord + pull, inverse);
        coupling = ((Q15_ONE - weight) * inverse) >> 15;
        knot->slope = slope;
        knot->coupling = (uint16_t)coupling;
        width = next_width;
        chord = next_chord;
    }
    last->slope = ef_mul_q15_floor(3 * chord - slope, inverse_pivot(coupling));
}

/* The rise that a slope makes over a segment: at most 2^26. */
EF_INLINE int32_t tangent(int32_t slope, int32_t width) {
    return ef_saturate_to_32((int64_t)slope * width) >> SLOPE_BITS;
}

/*
 * Substitutes backwards and draws each segment as it goes. A cubic is taken about its segment's
 * middle, so that the argument, -1/2 to 1/2, fills a signed halfword.
 */
EF_INLINE void draw(int32_t *out, const ef_knot *first, const ef_knot *last, int average) {
    int32_t right_slope = last->slope;
    out += last->position;
    *out = average ? (*out + last->value) >> 1 : last->value;
    for (const ef_knot *right = last; right != first; right--) {
        const ef_knot *left = right - 1;
        const int32_t width = right->position - left->position;
        const int32_t left_slope = left->slope - ef_mul_q15_floor(right_slope, left->coupling);
        const int32_t leaving = tangent(left_slope, width);
        const int32_t arriving = tangent(right_slope, width);
        const int32_t rise = right->value - left->value;
        const int32_t c3 = leaving + arriving - 2 * rise;
        const int32_t c2 = (arriving - leaving) >> 1;
        const int32_t c1 = rise - (c3 >> 2);
        const int32_t c0 = ((left->value + right->value) >> 1) - (c2 >> 2);
        const uint32_t step = UINT32_MAX / (uint32_t)width;
        uint32_t u = 0x80000000u + step * (uint32_t)width;
        const int32_t *const start = out - width;
        do {
            u -= step;
            const int32_t y = ef_mul_add_q16_floor(
                ef_mul_add_q16_floor(ef_mul_add_q16_floor(c3, u, c2), u, c1), u, c0);
            out--;
            *out = average ? (*out + y) >> 1 : y;
        } while (out != start);
        right_slope = left_slope;
    }
}

static __attribute__((noinline)) void draw_first(int32_t *out, ef_knot *first, ef_knot *last) {
    eliminate(first, last);
    draw(out, first, last, 0);
}

static __attribute__((noinline)) void draw_average(int32_t *out, ef_knot *first, ef_knot *last) {
    eliminate(first, last);
    draw(out, first, last, 1);
}

EF_INLINE int32_t larger(int32_t a, int32_t b) {
    return a > b ? a : b;
}

EF_INLINE int32_t smaller(int32_t a, int32_t b) {
    return a < b ? a : b;
}

int32_t ef_mean_envelope(int32_t *out, const int32_t *in, uint32_t count, ef_knot *knots) {
    ef_knot *const upper = knots;
    ef_knot *const lower = knots + ef_knots_per_side(count);
    ef_knot *upper_end = upper + 1;
    ef_knot *lower_end = lower + 1;
    find_extrema(in, count, &upper_end, &lower_end);
    if (upper_end < upper + 3 || lower_end < lower + 3) {
        return 0;
    }
    /* An envelope ends level with its nearest extremum, unless the signal lies beyond that. */
    const ptrdiff_t end = (ptrdiff_t)count - 1;
    add_knot(upper, 0, larger(in[0], upper[1].value));
    add_knot(lower, 0, smaller(in[0], lower[1].value));
    add_knot(upper_end, end, larger(in[end], upper_end[-1].value));
    add_knot(lower_end, end, smaller(in[end], lower_end[-1].value));
    draw_first(out, upper, upper_end);
    draw_average(out, lower, lower_end);
    return 1;
}
