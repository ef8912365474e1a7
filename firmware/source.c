#include "source.h"

#include "frame.h"
#include "model.h"
#include "runtime.h"
#include "stream.h"

#include <string.h>

static uint8_t buffer[EF_SOURCE_PAYLOAD_BYTES + EF_FRAME_OVERHEAD];
static ef_receiver receiver = {.wire = EF_WIRE_SOURCE, .buffer = buffer, .capacity = sizeof buffer};

static struct {
    uint8_t declaration[EF_SOURCE_PAYLOAD_BYTES];
    uint32_t declaration_bytes;
    ef_signal_format format;
    ef_conversion conversion;
    bool counting; /* Whether `next_frame` is known. */
    uint32_t next_frame;
    uint32_t received_frames;
    uint32_t lost_frames;
    uint32_t windows;
} source;

static struct {
    uint32_t words;
    uint32_t frames_left;
} records;

/* Samples from both sides of a break must not meet in one window. */
static void break_stream(void) {
    if (ef_stream()->feeder == EF_FEEDER_SOURCE && ef_stream()->status == EF_OK)
        ef_stream_release();
}

static void declare(ef_span payload) {
    ef_signal_format format;
    const bool repeated = payload.bytes == source.declaration_bytes &&
                          memcmp(payload.start, source.declaration, payload.bytes) == 0;
    if (repeated || !ef_signal_format_parse(payload, &format))
        return;
    memcpy(source.declaration, payload.start, payload.bytes);
    source.declaration_bytes = payload.bytes;
    source.format = format;
    source.format.names = source.declaration + (format.names - payload.start);
    source.counting = false;
    break_stream();
}

static void count_frames(uint32_t first, uint32_t count) {
    const uint32_t gap = first - source.next_frame;
    if (source.counting && gap != 0) {
        /* A step backwards is a source that has restarted. */
        if (gap <= INT32_MAX)
            source.lost_frames += gap;
        break_stream();
    }
    source.counting = true;
    source.next_frame = first + count;
    source.received_frames += count;
}

static void send_words(ef_frame_type type, uint32_t end_frame, uint32_t words) {
    ef_frame_begin(type, 0);
    ef_frame_add_u32(source.windows);
    ef_frame_add_u32(end_frame);
    ef_frame_add_u32(source.lost_frames);
    ef_frame_add_u32(words);
    ef_frame_add(ef_runtime_output(), 4 * words);
    ef_frame_end();
}

/* A record is one frame however long it is, so it arrives whole or not at all. */
static void send_window(uint32_t end_frame) {
    send_words(EF_EVENT_PREDICTION, end_frame, ef_model()->prediction_words);
    /* The model may have changed since the host asked. */
    if (records.frames_left > 0 && records.words <= ef_model()->output_words)
        send_words(EF_EVENT_RECORD, end_frame, records.words);
    source.windows++;
}

static bool may_feed(void) {
    return ef_stream()->feeder == EF_FEEDER_SOURCE && ef_stream()->status == EF_OK;
}

/* A block is a whole number of frames, so only a frame's last sample can end a window or fail. */
static bool feed(const uint8_t *frame) {
    bool window_done = false;
    for (uint32_t channel = 0; channel < ef_model()->signal.channel_count; channel++) {
        const uint8_t *sample = frame + EF_SAMPLE_BYTES * source.conversion.source_channel[channel];
        window_done = ef_stream_push(ef_conversion_scale(&source.conversion, ef_get_i24(sample)));
    }
    return window_done;
}

static void take_frames(ef_span payload) {
    const uint32_t frame_bytes = EF_SAMPLE_BYTES * source.format.channel_count;
    if (frame_bytes == 0 || payload.bytes < 4 || (payload.bytes - 4) % frame_bytes != 0)
        return;
    const uint32_t first = ef_get_u32(payload.start);
    const uint32_t count = (payload.bytes - 4) / frame_bytes;
    count_frames(first, count);
    if (ef_stream()->feeder == EF_FEEDER_NONE && ef_model() != NULL &&
        ef_conversion_plan(&source.format, &ef_model()->signal, &source.conversion) == EF_OK)
        ef_stream_start(EF_FEEDER_SOURCE, false);
    for (uint32_t i = 0; i < count && may_feed(); i++) {
        if (feed(payload.start + 4 + i * frame_bytes))
            send_window(first + i + 1);
        records.frames_left -= records.frames_left > 0;
    }
}

void ef_source_send_records(uint32_t words, uint32_t frames) {
    records.words = words;
    records.frames_left = words > 0 ? frames : 0;
}

bool ef_source_poll(void) {
    ef_frame packet;
    const ef_frame_result result = ef_frame_poll(&receiver, &packet);
    if (result == EF_FRAME_WHOLE && packet.version == EF_PROTOCOL_VERSION) {
        if (packet.type == EF_SOURCE_DECLARE)
            declare(packet.payload);
        else if (packet.type == EF_SOURCE_FRAMES)
            take_frames(packet.payload);
    }
    return result != EF_FRAME_NONE;
}

const ef_signal_format *ef_source_format(void) {
    return source.declaration_bytes > 0 ? &source.format : NULL;
}

ef_span ef_source_declaration(void) {
    return (ef_span){source.declaration, source.declaration_bytes};
}

ef_status ef_source_status(void) {
    if (ef_model() == NULL)
        return EF_NO_MODEL;
    if (ef_source_format() == NULL)
        return EF_NO_SOURCE;
    if (ef_stream()->feeder == EF_FEEDER_SOURCE)
        return ef_stream()->status;
    ef_conversion conversion;
    return ef_conversion_plan(&source.format, &ef_model()->signal, &conversion);
}

ef_source_counters ef_source_count(void) {
    return (ef_source_counters){source.received_frames, source.lost_frames, receiver.damaged_frames,
                                source.windows, source.next_frame};
}
