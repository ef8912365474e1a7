/* A second-order IIR section. Its sums could wrap, but the planner's coefficients rule that out. */
#include "kernels/compute.h"
#include "kernels/multiply.h"

#define FRACTION_BITS 29

/* Filters one sample. The new input and output overwrite the oldest, `x2` and `y2`. The caller
 * swaps the variables' roles for every other sample, which saves moving them between registers. */
EF_INLINE void step(int32_t *sample, const ef_biquad_coefficients *c, int32_t x1, int32_t *x2,
                    int32_t y1, int32_t *y2, uint32_t *remainder) {
    /* Carrying the remainder forward keeps poles near 1 from amplifying the rounding. */
    uint64_t sum = ef_mul_add_wide(*remainder, c->b2, *x2);
    sum = ef_mul_add_wide(sum, c->minus_a2, *y2);
    *x2 = *sample;
    sum = ef_mul_add_wide(sum, c->b0, *x2);
    sum = ef_mul_add_wide(sum, c->b1, x1);
    sum = ef_mul_add_wide(sum, c->minus_a1, y1);
    const uint32_t low = (uint32_t)sum;
    const int32_t high = (int32_t)(sum >> 32);
    *y2 = (int32_t)((uint32_t)high << (32 - FRACTION_BITS) | low >> FRACTION_BITS);
    if (__builtin_expect(*y2 >> (32 - FRACTION_BITS) != high, 0))
        *y2 = INT32_MAX ^ (high >> 31);
    *sample = *y2;
    *remainder = low & ((1u << FRACTION_BITS) - 1);
}

void ef_biquad(int32_t *samples, uint32_t count, const ef_biquad_coefficients *coefficients,
               ef_biquad_state *state) {
    const ef_biquad_coefficients c = *coefficients;
    int32_t x1 = state->x1, x2 = state->x2, y1 = state->y1, y2 = state->y2;
    uint32_t remainder = state->remainder;
    for (const int32_t *end = samples + (count & ~1u); samples != end; samples += 2) {
        step(samples, &c, x1, &x2, y1, &y2, &remainder);
        step(samples + 1, &c, x2, &x1, y2, &y1, &remainder);
    }
    if (count % 2 == 0) {
        *state = (ef_biquad_state){x1, x2, y1, y2, remainder};
        return;
    }
    step(samples, &c, x1, &x2, y1, &y2, &remainder);
    *state = (ef_biquad_state){x2, x1, y2, y1, remainder};
}
