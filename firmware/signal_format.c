#include "signal_format.h"

#include <string.h>

#define RATIOS_BYTES 16u
#define MAX_NAME_BYTES 31u
#define MAX_COUNT 0x7fffff

/* With factors below this, a 24-bit count times one plus half of the other fits 63 bits. */
#define FACTOR_LIMIT (UINT64_C(1) << 39)

static bool parse_ratio(const uint8_t *at, ef_ratio *ratio) {
    *ratio = (ef_ratio){ef_get_u32(at), ef_get_u32(at + 4)};
    return ratio->numerator != 0 && ratio->denominator != 0;
}

bool ef_signal_format_parse(ef_span bytes, ef_signal_format *format) {
    if (bytes.bytes <= RATIOS_BYTES || !parse_ratio(bytes.start, &format->hertz) ||
        !parse_ratio(bytes.start + 8, &format->microvolts_per_count))
        return false;
    format->names = bytes.start + RATIOS_BYTES;
    format->channel_count = 0;
    for (ef_span rest = ef_span_after(bytes, RATIOS_BYTES); rest.bytes > 0;) {
        const uint32_t length = rest.start[0];
        if (length == 0 || length > MAX_NAME_BYTES || length >= rest.bytes ||
            ++format->channel_count > EF_MAX_CHANNELS)
            return false;
        rest = ef_span_after(rest, 1 + length);
    }
    return true;
}

static bool find_channel(const ef_signal_format *format, const uint8_t *wanted, uint8_t *index) {
    const uint8_t *name = format->names;
    for (uint32_t i = 0; i < format->channel_count; i++, name += 1 + name[0]) {
        if (name[0] == wanted[0] && memcmp(name + 1, wanted + 1, name[0]) == 0) {
            *index = (uint8_t)i;
            return true;
        }
    }
    return false;
}

/* `a` / `b` in lowest terms. */
static void divide(ef_ratio a, ef_ratio b, uint64_t *numerator, uint64_t *denominator) {
    *numerator = (uint64_t)a.numerator * b.denominator;
    *denominator = (uint64_t)a.denominator * b.numerator;
    uint64_t common = *numerator;
    for (uint64_t rest = *denominator; rest != 0;) {
        const uint64_t next = common % rest;
        common = rest;
        rest = next;
    }
    *numerator /= common;
    *denominator /= common;
}

ef_status ef_conversion_plan(const ef_signal_format *source, const ef_signal_format *model,
                             ef_conversion *conversion) {
    const uint8_t *name = model->names;
    for (uint32_t i = 0; i < model->channel_count; i++, name += 1 + name[0]) {
        if (!find_channel(source, name, &conversion->source_channel[i]))
            return EF_SOURCE_CHANNEL;
    }
    if ((uint64_t)source->hertz.numerator * model->hertz.denominator !=
        (uint64_t)model->hertz.numerator * source->hertz.denominator)
        return EF_SOURCE_RATE;
    divide(source->microvolts_per_count, model->microvolts_per_count, &conversion->multiplier,
           &conversion->divisor);
    const bool fits = conversion->multiplier < FACTOR_LIMIT && conversion->divisor < FACTOR_LIMIT;
    return fits ? EF_OK : EF_SOURCE_SCALE;
}

int32_t ef_conversion_scale(const ef_conversion *conversion, int32_t count) {
    const int64_t divisor = (int64_t)conversion->divisor;
    int64_t scaled = count * (int64_t)conversion->multiplier + divisor / 2;
    /* C divides towards zero, and this has to floor. */
    if (divisor != 1)
        scaled = (scaled < 0 ? scaled - divisor + 1 : scaled) / divisor;
    if (scaled > MAX_COUNT)
        return MAX_COUNT;
    return scaled < -MAX_COUNT - 1 ? -MAX_COUNT - 1 : (int32_t)scaled;
}
