/* Sends the host a copy of the samples that the module takes from the sample source. */
#ifndef EF_TAP_H
#define EF_TAP_H

#include "requests.h"

#include <stdbool.h>

ef_status ef_tap_request(ef_span payload, ef_reply *reply);
void ef_tap_close(void);

/* The module has been reset, and the sample source feeds it from here on. */
void ef_tap_begin_stream(void);

/*
 * One more frame lies in the module's input block, just before `end`. The tap has no buffer of its
 * own: it sends from that block, and so must hear of the last frame before the module runs.
 */
void ef_tap_frame(const uint8_t *end, bool ends_block);

#endif
