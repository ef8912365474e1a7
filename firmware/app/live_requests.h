/* The host's requests about the live stream: its source, and what the board sends of it. */
#ifndef EF_LIVE_REQUESTS_H
#define EF_LIVE_REQUESTS_H

#include "wire/host_link.h"

/* EF_UNKNOWN_REQUEST for a type that is none of them. */
ef_status ef_live_request(uint8_t type, ef_span payload, ef_reply *reply);

/* A new host has not asked for what the one before it did. */
void ef_live_forget_host(void);

/* Leaves the wire, and the module, to a person at a terminal. */
void ef_live_start_text_mode(void);

#endif
