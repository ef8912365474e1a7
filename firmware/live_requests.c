#include "live_requests.h"

#include "model.h"
#include "source.h"
#include "tap.h"

#include <stddef.h>

static ef_status send_records(uint32_t words, uint32_t frames, ef_reply *reply) {
    if (ef_model() == NULL)
        return EF_NO_MODEL;
    if (words > ef_model()->output_words)
        return EF_BAD_REQUEST;
    ef_source_send_records(words, frames);
    ef_reply_add(reply, ef_source_count().windows);
    ef_reply_add(reply, ef_source_count().next_frame);
    return EF_OK;
}

ef_status ef_live_request(uint8_t type, ef_span payload, ef_reply *reply) {
    switch (type) {
    case EF_LIVE:
        ef_reply_add(reply, ef_source_count().received_frames);
        return ef_source_status();
    case EF_RECORDS:
        if (payload.bytes < 8)
            return EF_BAD_REQUEST;
        return send_records(ef_get_u32(payload.start), ef_get_u32(payload.start + 4), reply);
    case EF_RAW:
        return ef_tap_request(payload, reply);
    default:
        return EF_UNKNOWN_REQUEST;
    }
}

void ef_live_forget_host(void) {
    ef_source_send_records(0, 0);
    ef_tap_close();
}
