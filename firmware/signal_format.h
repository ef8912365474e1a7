/* The rate, scale and channel names that an image needs, or that a sample source has. */
#ifndef EF_SIGNAL_FORMAT_H
#define EF_SIGNAL_FORMAT_H

#include "bytes.h"
#include "protocol.h"

#include <stdbool.h>

#define EF_MAX_CHANNELS 128u

typedef struct {
    uint32_t numerator;
    uint32_t denominator;
} ef_ratio;

typedef struct {
    ef_ratio hertz;
    ef_ratio microvolts_per_count;
    uint32_t channel_count;
    const uint8_t *names; /* Each is a length byte, then that many bytes. */
} ef_signal_format;

/* How to turn a source's frames into a model's. */
typedef struct {
    uint8_t source_channel[EF_MAX_CHANNELS];
    uint64_t multiplier;
    uint64_t divisor;
} ef_conversion;

/* `format` points into `bytes` afterwards. */
bool ef_signal_format_parse(ef_span bytes, ef_signal_format *format);

ef_status ef_conversion_plan(const ef_signal_format *source, const ef_signal_format *model,
                             ef_conversion *conversion);

/* Rounds halves up, and saturates to 24 bits. */
int32_t ef_conversion_scale(const ef_conversion *conversion, int32_t count);

#endif
