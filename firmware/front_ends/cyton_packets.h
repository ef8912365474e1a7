/* Finds the frames in what a Cyton streams. */
#ifndef EF_CYTON_PACKETS_H
#define EF_CYTON_PACKETS_H

#include "front_ends/amplifier.h"

#define EF_CYTON_PACKETS_PER_SECOND 250u

/* The next byte should begin a stream. Numbers go on from before, after this many packets. */
void ef_cyton_expect_stream(uint32_t skipped_packets);

/* Returns true if the byte has made a frame certain, and puts that frame in `delivery`. */
bool ef_cyton_take_byte(uint8_t byte, ef_delivery *delivery);

/* How often the stream has fallen out of step. */
uint32_t ef_cyton_damaged(void);

#endif
