/* What the `ads1299` and `cyton` front ends share: the ADS1299's inputs, gain and samples. */
#ifndef EF_AMPLIFIER_H
#define EF_AMPLIFIER_H

#include "front_ends/front_end.h"

#define EF_CHIP_INPUTS 8u
#define EF_CHIP_BYTES (EF_CHIP_INPUTS * EF_SAMPLE_BYTES)
#define EF_AMPLIFIER_INPUTS (EF_SET_CHIPS * EF_CHIP_INPUTS)
#define EF_AMPLIFIER_BYTES (EF_SET_CHIPS * EF_CHIP_BYTES)

/* The weakest current that the chip's lead-off sources can drive. */
#define EF_TEST_NANOAMPERES 6u

/* The codes 0 to 6 stand for 1, 2, 4, 6, 8, 12 and 24. */
#define EF_GAIN_CODE (EF_SET_GAIN == 24 ? 6 : EF_SET_GAIN == 12 ? 5 : EF_SET_GAIN / 2)

/* Builds the signal format that ef_front_end_declaration returns, from the settings. */
void ef_amplifier_declare(uint32_t hertz);

/* A bit for each input that has an electrode. */
uint32_t ef_amplifier_used_inputs(void);

/* Turns the big-endian samples of all inputs into a frame of the declared channels. */
ef_span ef_amplifier_frame(const uint8_t samples[EF_AMPLIFIER_BYTES]);

/* Turns a bit for each input into a bit for each declared channel. */
uint32_t ef_amplifier_channel_bits(uint32_t input_bits);

#endif
