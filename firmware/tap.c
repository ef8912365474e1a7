#include "tap.h"

#include "frame.h"
#include "model.h"
#include "source.h"
#include "stream.h"

/*
 * An event goes once it has this many samples or frames. Sending holds the board up, here for about
 * 25 ms at 115,200 baud, and what waits on the board is lost if the host is killed.
 */
#define EVENT_SAMPLES 80u
#define EVENT_FRAMES 32u

static struct {
    uint32_t lease_ms; /* 0 while the tap is closed. */
    uint32_t asked_ms;
    uint32_t ticket;
    uint32_t stream;
    uint32_t first_frame; /* Of those that wait, counted from the stream's start. */
    uint8_t waiting_frames;
    bool with_samples;
} tap;

void ef_tap_close(void) {
    tap.lease_ms = 0;
    tap.ticket = 0;
}

ef_status ef_tap_request(ef_span payload, ef_reply *reply) {
    if (payload.bytes < 12 || ef_get_u32(payload.start + 4) > 1)
        return EF_BAD_REQUEST;
    const uint32_t lease_ms = ef_get_u32(payload.start);
    const uint32_t ticket = lease_ms > 0 ? ef_get_u32(payload.start + 8) : 0;
    /* Filters remember, so only a stream seen from its start can be replayed. A repeated request
     * has the ticket of the one before, and so restarts nothing. */
    if (ticket != 0 && ticket != tap.ticket && ef_stream()->feeder == EF_FEEDER_SOURCE &&
        ef_stream()->status == EF_OK)
        ef_stream_release();
    tap.lease_ms = lease_ms;
    tap.asked_ms = ef_port_milliseconds();
    tap.ticket = ticket;
    tap.with_samples = ef_get_u32(payload.start + 4);
    ef_reply_add(reply, tap.asked_ms);
    return EF_OK;
}

void ef_tap_begin_stream(void) {
    tap.stream++;
    tap.first_frame = 0;
    tap.waiting_frames = 0;
}

static void send_waiting(const uint8_t *end, uint32_t samples) {
    const uint32_t now_ms = ef_port_milliseconds();
    if (now_ms - tap.asked_ms > tap.lease_ms) {
        ef_tap_close();
        return;
    }
    ef_frame_begin(EF_EVENT_RAW, 0);
    ef_frame_add_u32(tap.stream);
    ef_frame_add_u32(tap.first_frame);
    ef_frame_add_u32(tap.waiting_frames);
    ef_frame_add_u32(ef_source_count().windows);
    ef_frame_add_u32(now_ms);
    /* The block holds little-endian words, whose low three bytes are the sample. */
    for (uint32_t left = tap.with_samples ? samples : 0; left > 0; left--)
        ef_frame_add(end - 4 * left, EF_SAMPLE_BYTES);
    ef_frame_end();
}

void ef_tap_frame(const uint8_t *end, bool ends_block) {
    const uint32_t samples = ++tap.waiting_frames * ef_model()->signal.channel_count;
    const bool full = tap.with_samples && samples >= EVENT_SAMPLES;
    if (!ends_block && !full && tap.waiting_frames < EVENT_FRAMES)
        return;
    if (tap.lease_ms > 0)
        send_waiting(end, samples);
    tap.first_frame += tap.waiting_frames;
    tap.waiting_frames = 0;
}
