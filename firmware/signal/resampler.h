/* Changes the rate of frames of 24-bit samples. docs/internals/resampling.md defines every bit. */
#ifndef EF_RESAMPLER_H
#define EF_RESAMPLER_H

#include "signal/signal_format.h"

typedef struct {
    uint32_t stride;
    uint32_t shrink; /* The lower rate over the source's rate, in Q16. */
    uint32_t taps;
    int32_t *weights; /* Q16, for the latest output, from the oldest frame to the newest. */
    int32_t *history; /* A ring of `taps` samples for each channel. */
    uint32_t newest;
    bool primed;
    uint32_t frames_wanted; /* Before the next output can be computed. */
    uint32_t phase;         /* How far that output lies after a frame of the source, in Q24. */
} ef_resampler;

/* `stride` is as in ef_conversion. With EF_STRIDE_ONE no resampler is needed, or allowed. */
uint32_t ef_resampler_bytes(uint32_t stride, uint32_t channels);
void ef_resampler_start(ef_resampler *resampler, uint32_t stride, void *memory);

/* Put every channel of a frame, then advance. */
void ef_resampler_put(ef_resampler *resampler, uint32_t channel, int32_t sample);
void ef_resampler_advance(ef_resampler *resampler);

/* After each advance, get the channels of one output for as long as this returns true. */
bool ef_resampler_next(ef_resampler *resampler);
int32_t ef_resampler_get(const ef_resampler *resampler, uint32_t channel);

#endif
