/* The commands and registers of one ADS1299, after Texas Instruments' data sheet SBAS499. */
#ifndef EF_ADS1299_CHIP_H
#define EF_ADS1299_CHIP_H

#include "front_ends/amplifier.h"

/* Resets the chip, checks that it is one, writes the settings and reads them back. */
ef_status ef_ads1299_configure(unsigned chip);

/* Starts conversions, which are then read with no command. */
void ef_ads1299_start(unsigned chip);

/* Returns false if the status word is none. `lead_off` gets a bit for each input. */
bool ef_ads1299_read(unsigned chip, uint8_t samples[EF_CHIP_BYTES], uint8_t *lead_off);

#endif
