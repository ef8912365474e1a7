/* Finds the parts of a prediction where the image's description says that they are. */
#include "app/prediction.h"

#include "app/model.h"
#include "port.h"
#include "storage/json.h"
#include "wasm/runtime.h"

#define CHANNELS_PER_WORD (32 / EF_QUALITY_FLAG_COUNT)

/* In words, or 0 where the model has no such part. Searching JSON is too slow for every window. */
static struct {
    uint32_t status_at; /* Follows the targets. */
    uint32_t quality_at;
    uint32_t reasons_at;
} layout;

static uint32_t position_of(const char *key) {
    int64_t millionths;
    if (!ef_json_number(ef_json_member(ef_model()->description, key), &millionths))
        return 0;
    const int64_t at = millionths / EF_JSON_ONE;
    return at > 0 && at < ef_model()->prediction_words ? (uint32_t)at : 0;
}

void ef_prediction_locate(void) {
    layout.status_at = position_of("saturatedAt");
    layout.quality_at = position_of("qualityAt");
    layout.reasons_at = position_of("reasonsAt");
}

uint32_t ef_prediction_target_count(void) {
    return layout.status_at;
}

int32_t ef_prediction_word(uint32_t index) {
    return (int32_t)ef_get_u32(ef_runtime_output() + 4 * index);
}

uint32_t ef_prediction_quality(uint32_t channel) {
    const uint32_t at = layout.quality_at + channel / CHANNELS_PER_WORD;
    if (layout.quality_at == 0 || at >= ef_model()->prediction_words)
        return 0;
    const uint32_t shift = EF_QUALITY_FLAG_COUNT * (channel % CHANNELS_PER_WORD);
    return (uint32_t)ef_prediction_word(at) >> shift & ((1u << EF_QUALITY_FLAG_COUNT) - 1);
}

bool ef_prediction_is_judged(void) {
    return layout.reasons_at > 0;
}

uint32_t ef_prediction_reasons(void) {
    if (ef_prediction_is_judged())
        return (uint32_t)ef_prediction_word(layout.reasons_at);
    /* These two quality flags have the bits of their reasons. */
    uint32_t flags = 0;
    for (uint32_t channel = 0; channel < ef_model()->signal.channel_count; channel++)
        flags |= ef_prediction_quality(channel);
    return flags & (EF_REASON_FLAT | EF_REASON_RAILED);
}
