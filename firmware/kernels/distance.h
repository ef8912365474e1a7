/*
 * Distances between two rows of bytes. A row has at most 2^15 bytes, so sums stay below 2^31.
 * `width` is a multiple of 4, and `b` is word-aligned. A "within" function may stop once it exceeds
 * `limit`.
 */
#ifndef EF_DISTANCE_H
#define EF_DISTANCE_H

#include "kernels/arithmetic.h"

#if EF_DSP
#include "kernels/distance_dsp.h"
#else
static inline uint32_t ef_manhattan_within(const uint8_t *a, const uint8_t *b, uint32_t width,
                                           uint32_t limit) {
    uint32_t sum = 0;
    for (const uint8_t *end = a + width; a != end && sum <= limit; a += 4, b += 4) {
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++)
            sum += ef_magnitude(a[i] - b[i]);
    }
    return sum;
}

static inline uint32_t ef_squared_euclidean_within(const uint8_t *a, const uint8_t *b,
                                                   uint32_t width, uint32_t limit) {
    uint32_t sum = 0;
    for (const uint8_t *end = a + width; a != end && sum <= limit; a += 4, b += 4) {
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++)
            sum += (uint32_t)((a[i] - b[i]) * (a[i] - b[i]));
    }
    return sum;
}

/* The dot product of two rows, with 128 subtracted from each byte. */
static inline int32_t ef_centred_dot(const uint8_t *a, const uint8_t *b, uint32_t width) {
    int32_t sum = 0;
    for (uint32_t i = 0; i < width; i++)
        sum += (a[i] - 128) * (b[i] - 128);
    return sum;
}
#endif

#endif
