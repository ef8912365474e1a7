/* Gathers samples into blocks and steps the module, for one feeder at a time. */
#ifndef EF_STREAM_H
#define EF_STREAM_H

#include "protocol.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum { EF_FEEDER_NONE, EF_FEEDER_HOST, EF_FEEDER_SOURCE } ef_feeder;

typedef struct {
    ef_feeder feeder;
    ef_status status;     /* A failure stays until the next start. */
    uint32_t samples;     /* Taken so far, modulo 2^32. */
    uint32_t windows;     /* Completed so far. */
    uint64_t window_cost; /* Of all steps of the latest window. */
} ef_stream_state;

const ef_stream_state *ef_stream(void);

ef_status ef_stream_start(ef_feeder feeder, bool trace);

/* Leaves the module free for the sample source to take. */
void ef_stream_release(void);

/* Only while the status is EF_OK. Returns true if this sample completes a window. */
bool ef_stream_push(int32_t sample);

#endif
