/*
 * Natural cubic splines, drawn at every sample from the first knot to the last.
 *
 * The splines are solved for their slopes, which stay bounded however unevenly the knots lie. Knot
 * values have 21 bits, so a chord's slope D is below 2^26 with its 5 fraction bits. The system is
 * diagonally dominant, which keeps every slope below 6 D and every intermediate below 12 D < 2^30.
 */
#include "kernels/compute.h"
#include "kernels/multiply.h"

#define SLOPE_BITS 5
#define Q15_ONE 32768

EF_INLINE int32_t mul_q15_floor(int32_t value, int32_t fraction) {
    return ef_mul_add_q15_floor(value, fraction, 0);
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
        const int32_t pull = 3 * (chord - next_chord) - slope;
        slope = mul_q15_floor(ef_mul_add_q15_floor(pull, weight, 3 * next_chord), inverse);
        coupling = ((Q15_ONE - weight) * inverse) >> 15;
        knot->slope = slope;
        knot->coupling = (uint16_t)coupling;
        width = next_width;
        chord = next_chord;
    }
    last->slope = mul_q15_floor(3 * chord - slope, inverse_pivot(coupling));
}

/* The rise that a slope makes over a segment: at most 2^26. */
EF_INLINE int32_t tangent(int32_t slope, int32_t width) {
    return ef_mul_short_saturate(slope, width) >> SLOPE_BITS;
}

/* Moves `u` one sample back, and returns whether it is still within the segment. */
EF_INLINE bool step_back(int32_t *u, int32_t step) {
#if EF_DSP
    /* A segment starts at INT32_MIN, so the subtraction's own overflow flag ends the loop. */
    return !__builtin_sub_overflow(*u, step, u);
#else
    const bool within = *u != INT32_MIN;
    *u = ef_sub_wrap(*u, step);
    return within;
#endif
}

/* Does the back substitution, and draws each segment on the way. Each cubic is centred on its
 * segment, so that its argument, -1/2 to 1/2, fills a signed halfword. */
EF_INLINE void draw(int32_t *out, const ef_knot *first, const ef_knot *last, int average) {
    int32_t right_slope = last->slope;
    out += last->position;
    *out = average ? (*out + last->value) >> 1 : last->value;
    for (const ef_knot *right = last; right != first; right--) {
        const ef_knot *left = right - 1;
        const int32_t width = right->position - left->position;
        const int32_t left_slope = left->slope - mul_q15_floor(right_slope, left->coupling);
        const int32_t leaving = tangent(left_slope, width);
        const int32_t arriving = tangent(right_slope, width);
        const int32_t rise = right->value - left->value;
        const int32_t c3 = leaving + arriving - 2 * rise;
        const int32_t c2 = (arriving - leaving) >> 1;
        const int32_t c1 = rise - (c3 >> 2);
        const int32_t c0 = ((left->value + right->value) >> 1) - (c2 >> 2);
        /* For a width of 1 the quotient would be a negative int32_t, so clear its top bit. */
        const int32_t step = (int32_t)(UINT32_MAX / (uint32_t)width) & INT32_MAX;
        int32_t u = (int32_t)(0x80000000u + (uint32_t)step * (uint32_t)(width - 1));
        do {
            const uint32_t at = (uint32_t)u;
            const int32_t y = ef_mul_add_q16_floor(
                ef_mul_add_q16_floor(ef_mul_add_q16_floor(c3, at, c2), at, c1), at, c0);
            out--;
            *out = average ? (*out + y) >> 1 : y;
        } while (step_back(&u, step));
        right_slope = left_slope;
    }
}

void ef_draw_spline(int32_t *out, ef_knot *first, ef_knot *last) {
    eliminate(first, last);
    draw(out, first, last, 0);
}

void ef_average_spline(int32_t *out, ef_knot *first, ef_knot *last) {
    eliminate(first, last);
    draw(out, first, last, 1);
}
