/* A windowed-sinc resampler, which computes the weights of each output as it goes. */
#include "signal/resampler.h"

#include "signal/resampler_filter.h"

#define Q16_ONE (1 << 16)
#define BETWEEN_BITS (16u - EF_FILTER_STEP_BITS)
#define LOW_BITS 12

/* How many source frames the filter reaches on either side of an output. */
static uint32_t reach_of(uint32_t stride) {
    const uint32_t period = stride > EF_STRIDE_ONE ? stride : EF_STRIDE_ONE;
    return (EF_FILTER_PERIODS * period + EF_STRIDE_ONE - 1) / EF_STRIDE_ONE;
}

uint32_t ef_resampler_bytes(uint32_t stride, uint32_t channels) {
    return (1 + channels) * 2 * reach_of(stride) * (uint32_t)sizeof(int32_t);
}

void ef_resampler_start(ef_resampler *resampler, uint32_t stride, void *memory) {
    const uint32_t reach = reach_of(stride);
    const uint64_t shrink = ((uint64_t)Q16_ONE * EF_STRIDE_ONE + stride / 2) / stride;
    *resampler = (ef_resampler){
        .stride = stride,
        .shrink = shrink < Q16_ONE ? (uint32_t)shrink : Q16_ONE,
        .taps = 2 * reach,
        .weights = memory,
        .history = (int32_t *)memory + 2 * reach,
        .frames_wanted = 1 + reach,
    };
}

static uint32_t oldest(const ef_resampler *resampler) {
    return resampler->newest + 1 == resampler->taps ? 0 : resampler->newest + 1;
}

void ef_resampler_put(ef_resampler *resampler, uint32_t channel, int32_t sample) {
    int32_t *ring = resampler->history + channel * resampler->taps;
    ring[oldest(resampler)] = sample;
    /* The first sample fills the history, so that an electrode's DC offset causes no step. */
    for (uint32_t i = 0; !resampler->primed && i < resampler->taps; i++)
        ring[i] = sample;
}

void ef_resampler_advance(ef_resampler *resampler) {
    resampler->newest = oldest(resampler);
    resampler->primed = true;
    resampler->frames_wanted--;
}

/* `distance` is in source frames, in Q16. Interpolates the table to Q25, and returns Q16. */
static int32_t weight_at(uint32_t distance, uint32_t shrink) {
    const uint32_t position = (uint32_t)((uint64_t)distance * shrink >> 16);
    const uint32_t step = position >> BETWEEN_BITS;
    if (step >= EF_FILTER_STEPS)
        return 0;
    const int32_t between = (int32_t)(position & ((1u << BETWEEN_BITS) - 1));
    const int32_t height =
        EF_FILTER[step] * ((1 << BETWEEN_BITS) - between) + EF_FILTER[step + 1] * between;
    return (int32_t)(((int64_t)height * shrink + (1 << 24)) >> 25);
}

bool ef_resampler_next(ef_resampler *resampler) {
    if (resampler->frames_wanted > 0)
        return false;
    const int32_t time = (int32_t)((resampler->taps / 2 - 1) * Q16_ONE + (resampler->phase >> 8));
    int32_t sum = 0;
    for (uint32_t tap = 0; tap < resampler->taps; tap++) {
        const int32_t offset = (int32_t)tap * Q16_ONE - time;
        const uint32_t distance = (uint32_t)(offset < 0 ? -offset : offset);
        sum += resampler->weights[tap] = weight_at(distance, resampler->shrink);
    }
    /* Make the weights sum to exactly 1. An error of one part in 65,536 would turn an electrode's
     * DC offset into a ripple as large as the gamma band. */
    resampler->weights[(time + Q16_ONE / 2) / Q16_ONE] += Q16_ONE - sum;

    resampler->phase += resampler->stride;
    resampler->frames_wanted = resampler->phase / EF_STRIDE_ONE;
    resampler->phase %= EF_STRIDE_ONE;
    return true;
}

/*
 * A Cortex-M0+ multiplies only to 32 bits, so each sample is split into two halves of 12. The
 * weights' magnitudes add up to less than 2^18, which keeps both sums below 2^30.
 */
int32_t ef_resampler_get(const ef_resampler *resampler, uint32_t channel) {
    const int32_t *ring = resampler->history + channel * resampler->taps;
    const int32_t *const end = ring + resampler->taps;
    const int32_t *sample = ring + oldest(resampler);
    const int32_t *weight = resampler->weights;
    int32_t high = 0, low = Q16_ONE / 2;
    for (uint32_t left = resampler->taps; left > 0; left--, weight++) {
        high += *weight * (*sample >> LOW_BITS);
        low += *weight * (*sample & ((1 << LOW_BITS) - 1));
        if (++sample == end)
            sample = ring;
    }
    return ef_saturate_sample((high + (low >> LOW_BITS)) >> (16 - LOW_BITS));
}
