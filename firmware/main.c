/* The main loop: answers the host, feeds the model from the sample source, and otherwise sleeps. */
#include "frame.h"
#include "live_requests.h"
#include "model.h"
#include "requests.h"
#include "source.h"
#include "stack.h"
#include "supervisor.h"
#include "text.h"
#include "typing.h"

static uint8_t buffer[EF_HOST_PAYLOAD_BYTES + EF_FRAME_OVERHEAD];
static ef_receiver receiver = {
    .wire = EF_WIRE_HOST, .overhear = ef_typing_take, .buffer = buffer, .capacity = sizeof buffer};

static volatile uint16_t sequence_in_hand; /* 0 between requests. */
static uint16_t latest_sequence;
static uint32_t repeated_requests;

static void send_event(ef_frame_type type) {
    ef_frame_begin(type, sequence_in_hand);
    ef_frame_end();
}

/* Safe in an interrupt: it comes only while a module runs, and then no frame is half sent. */
void ef_still_working(void) {
    send_event(EF_EVENT_BUSY);
}

static void answer(const ef_frame *request) {
    repeated_requests += request->sequence == latest_sequence;
    sequence_in_hand = latest_sequence = request->sequence;

    ef_reply reply = {.word_count = 0};
    const ef_link_counters link = {receiver.damaged_frames, repeated_requests};
    const uint8_t status = request->version == EF_PROTOCOL_VERSION
                               ? ef_request_handle(request->type, request->payload, link, &reply)
                               : EF_OTHER_PROTOCOL;
    sequence_in_hand = 0;

    ef_frame_begin(request->type | EF_REPLY, request->sequence);
    ef_frame_add(&status, 1);
    for (uint32_t i = 0; i < reply.word_count; i++)
        ef_frame_add_u32(reply.words[i]);
    ef_frame_add(reply.tail.start, reply.tail.bytes);
    ef_frame_end();
}

static bool poll_host(void) {
    ef_frame frame;
    const ef_frame_result result = ef_frame_poll(&receiver, &frame);
    if (result == EF_FRAME_DAMAGED)
        send_event(EF_EVENT_DAMAGED);
    /* A port that echoes sends the board its own frames. Answering those would never end. */
    else if (result == EF_FRAME_WHOLE && frame.type < EF_EVENT_BUSY)
        answer(&frame);
    if (ef_typing_asks_for_text())
        ef_live_start_text();
    return result != EF_FRAME_NONE;
}

_Noreturn void ef_main(void) {
    ef_stack_paint();
    ef_text_switch(EF_SET_OUTPUT_TEXT);
    ef_model_restore();
    ef_source_open();
    for (;;) {
        const bool host_was_busy = poll_host();
        ef_supervise();
        const bool source_was_busy = ef_source_poll();
        ef_text_poll();
        if (!host_was_busy && !source_was_busy)
            ef_port_idle();
    }
}
