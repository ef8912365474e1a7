/* The raw stream: sends the host a copy of the samples that the module takes from the source. */
#ifndef EF_RAW_STREAM_H
#define EF_RAW_STREAM_H

#include "wire/host_link.h"

ef_status ef_raw_stream_request(ef_span payload, ef_reply *reply);
void ef_raw_stream_close(void);

/* Begins a new numbered stream. Call it when the module is reset for the sample source. */
void ef_raw_stream_restart(void);

/*
 * Call this after each frame has been put, and before ef_stream_step: samples are sent straight
 * from the module's input block, to save a buffer. `windows` is how many have been predicted.
 */
void ef_raw_stream_add_frame(uint32_t windows);

#endif
