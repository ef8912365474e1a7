/* Sends the host a copy of the samples that the module takes from the sample source. */
#ifndef EF_RAW_STREAM_H
#define EF_RAW_STREAM_H

#include "wire/host_link.h"

ef_status ef_raw_stream_request(ef_span payload, ef_reply *reply);
void ef_raw_stream_close(void);

/* The module has been reset, and the sample source feeds it from here on. */
void ef_raw_stream_restart(void);

/*
 * Call this after each frame has been put, and before ef_stream_step: samples are sent straight
 * from the module's input block, to save a buffer. `windows` is how many have been predicted.
 */
void ef_raw_stream_add_frame(uint32_t windows);

#endif
