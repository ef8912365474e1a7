#include "stream.h"

#include "model.h"
#include "runtime.h"
#include "tap.h"

#include <stddef.h>

static ef_stream_state stream;
static uint32_t samples_in_block;
static uint64_t cost_so_far;

const ef_stream_state *ef_stream(void) {
    return &stream;
}

ef_status ef_stream_start(ef_feeder feeder, bool trace) {
    if (ef_model() == NULL)
        return EF_NO_MODEL;
    stream = (ef_stream_state){.feeder = feeder, .status = ef_runtime_reset(trace)};
    samples_in_block = 0;
    cost_so_far = 0;
    if (feeder == EF_FEEDER_SOURCE)
        ef_tap_begin_stream();
    return stream.status;
}

void ef_stream_release(void) {
    stream = (ef_stream_state){.feeder = EF_FEEDER_NONE, .status = EF_OK};
}

bool ef_stream_push(int32_t sample) {
    const ef_image *model = ef_model();
    ef_put_u32(ef_runtime_input() + 4 * samples_in_block, (uint32_t)sample);
    stream.samples++;
    const uint32_t channels = model->signal.channel_count;
    const bool ends_block = ++samples_in_block == model->block_frames * channels;
    if (stream.feeder == EF_FEEDER_SOURCE && samples_in_block % channels == 0)
        ef_tap_frame(ef_runtime_input() + 4 * samples_in_block, ends_block);
    if (!ends_block)
        return false;
    samples_in_block = 0;

    bool window_done;
    stream.status = ef_runtime_step(&window_done, &cost_so_far);
    if (window_done) {
        stream.windows++;
        stream.window_cost = cost_so_far;
        cost_so_far = 0;
    }
    return window_done;
}
