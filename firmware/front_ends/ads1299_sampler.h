/* Reads the ADS1299 at each data-ready interrupt, into a ring that the main loop empties. */
#ifndef EF_ADS1299_SAMPLER_H
#define EF_ADS1299_SAMPLER_H

#include "front_ends/amplifier.h"

typedef struct {
    uint32_t number;
    uint8_t samples[EF_AMPLIFIER_BYTES];
    uint8_t lead_off[EF_SET_CHIPS];
} ef_reading;

/* Call this before starting the chips. After a restart, frame numbers continue with a gap. */
void ef_sampler_start(void);
void ef_sampler_stop(void);

/* Returns false if the ring is empty. */
bool ef_sampler_take(ef_reading *reading);

/* Fills in `damaged`, `overruns` and `missed`. */
void ef_sampler_count(ef_front_end_health *health);

#endif
