/* What each of the host's requests does. Every one can be repeated without harm. */
#ifndef EF_REQUESTS_H
#define EF_REQUESTS_H

#include "bytes.h"
#include "protocol.h"

/* A reply is 32-bit words, then bytes that are sent from where they lie. */
typedef struct {
    uint32_t words[16];
    uint32_t word_count;
    ef_span tail;
} ef_reply;

typedef struct {
    uint32_t damaged_frames;
    uint32_t repeated_requests;
} ef_link_counters;

static inline void ef_reply_add(ef_reply *reply, uint32_t word) {
    reply->words[reply->word_count++] = word;
}

/* Adds to `reply`, which starts empty. */
ef_status ef_request_handle(uint8_t type, ef_span payload, ef_link_counters link, ef_reply *reply);

#endif
