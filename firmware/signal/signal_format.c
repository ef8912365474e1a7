/* Parses signal formats, and matches a source's channels, rate and scale to a model's. */
#include "signal/signal_format.h"

#include <string.h>

#define RATIOS_BYTES 16u
#define MAX_NAME_BYTES 31u
#define MIN_STRIDE (EF_STRIDE_ONE / 4)
#define MAX_STRIDE (EF_STRIDE_ONE * 16)

/* Keeps a scale's terms small enough that count * numerator + denominator / 2 fits 63 bits. */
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

/* `a` / `b` in lowest terms. Returns whether both are below FACTOR_LIMIT. */
static bool divide(ef_ratio a, ef_ratio b, uint64_t *numerator, uint64_t *denominator) {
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
    return *numerator < FACTOR_LIMIT && *denominator < FACTOR_LIMIT;
}

static bool plan_rate(ef_ratio source, ef_ratio model, ef_conversion *conversion) {
    uint64_t numerator, denominator;
    if (!divide(source, model, &numerator, &denominator))
        return false;
    const uint64_t stride = (numerator * EF_STRIDE_ONE + denominator / 2) / denominator;
    conversion->stride = (uint32_t)stride;
    return stride >= MIN_STRIDE && stride <= MAX_STRIDE;
}

static bool plan_scale(ef_ratio source, ef_ratio model, ef_conversion *conversion) {
    uint64_t multiplier;
    if (!divide(source, model, &multiplier, &conversion->divisor))
        return false;
    conversion->whole = multiplier / conversion->divisor;
    conversion->part = multiplier % conversion->divisor;
    conversion->fraction = (uint32_t)((conversion->part << 24) / conversion->divisor);
    return true;
}

ef_status ef_conversion_plan(const ef_signal_format *source, const ef_signal_format *model,
                             ef_conversion *conversion) {
    const uint8_t *name = model->names;
    for (uint32_t i = 0; i < model->channel_count; i++, name += 1 + name[0]) {
        if (!find_channel(source, name, &conversion->source_channel[i]))
            return EF_SOURCE_CHANNEL;
    }
    if (!plan_rate(source->hertz, model->hertz, conversion))
        return EF_SOURCE_RATE;
    const bool fits =
        plan_scale(source->microvolts_per_count, model->microvolts_per_count, conversion);
    return fits ? EF_OK : EF_SOURCE_SCALE;
}

/*
 * Avoids a 64-bit division, which would cost a Cortex-M0+ more than resampling does. `fraction` is
 * exact to 2^-24, so the estimate is the rounded quotient or one less, and the remainder tells
 * which.
 */
int32_t ef_conversion_scale(const ef_conversion *conversion, int32_t count) {
    const int64_t divisor = (int64_t)conversion->divisor;
    const int64_t estimate = count * (int64_t)conversion->fraction >> 24;
    const int64_t rest = count * (int64_t)conversion->part + divisor / 2 - estimate * divisor;
    return ef_saturate_sample(count * (int64_t)conversion->whole + estimate + (rest >= divisor));
}
