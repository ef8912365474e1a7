/* Handles the host's requests about the live stream: its source, and what the board sends of it. */
#ifndef EF_LIVE_REQUESTS_H
#define EF_LIVE_REQUESTS_H

#include "wire/host_link.h"

/* Returns EF_UNKNOWN_REQUEST for any other type of request. */
ef_status ef_live_request(uint8_t type, ef_span payload, ef_reply *reply);

/* Turns off records, the raw stream, capture and text mode, so that a new host has none of them. */
void ef_live_forget_host(void);

/* Switches to text mode, and takes the module back from a host that was feeding it. */
void ef_live_start_text_mode(void);

#endif
