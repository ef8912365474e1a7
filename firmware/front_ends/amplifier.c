/* Maps the ADS1299's inputs to channels, by the setting `electrodes`. */
#include "front_ends/front_end.h"

#if EF_SET_FRONT_END_CYTON || EF_SET_FRONT_END_ADS1299

#include "front_ends/amplifier.h"

#include <string.h>

#define RATIOS_BYTES 16u
#define REFERENCE_MICROVOLTS 4500000u
#define FULL_SCALE_COUNT 0x7fffffu

/* The signal format, as declared. It fits because each name's length byte replaces a comma. */
static uint8_t declaration[RATIOS_BYTES + sizeof EF_SET_ELECTRODES];
static uint32_t declaration_bytes;
static uint32_t used_inputs;
static uint8_t frame[EF_AMPLIFIER_BYTES];

void ef_amplifier_declare(uint32_t hertz) {
    ef_put_u32(declaration, hertz);
    ef_put_u32(declaration + 4, 1);
    ef_put_u32(declaration + 8, REFERENCE_MICROVOLTS / EF_SET_GAIN);
    ef_put_u32(declaration + 12, FULL_SCALE_COUNT);
    declaration_bytes = RATIOS_BYTES;
    const char *name = EF_SET_ELECTRODES;
    for (uint32_t input = 0; input < EF_AMPLIFIER_INPUTS && *name != '\0'; input++) {
        const size_t length = strcspn(name, ",");
        if (length != 1 || *name != '-') {
            used_inputs |= 1u << input;
            declaration[declaration_bytes++] = (uint8_t)length;
            memcpy(declaration + declaration_bytes, name, length);
            declaration_bytes += (uint32_t)length;
        }
        name += length + (name[length] == ',');
    }
}

ef_span ef_front_end_declaration(void) {
    return (ef_span){declaration, declaration_bytes};
}

uint32_t ef_amplifier_used_inputs(void) {
    return used_inputs;
}

ef_span ef_amplifier_frame(const uint8_t samples[EF_AMPLIFIER_BYTES]) {
    uint32_t bytes = 0;
    for (uint32_t rest = used_inputs; rest != 0; rest >>= 1, samples += EF_SAMPLE_BYTES) {
        if (rest & 1) {
            frame[bytes++] = samples[2];
            frame[bytes++] = samples[1];
            frame[bytes++] = samples[0];
        }
    }
    return (ef_span){frame, bytes};
}

uint32_t ef_amplifier_channel_bits(uint32_t input_bits) {
    uint32_t bits = 0;
    for (uint32_t input = 0, channel = 0; input < EF_AMPLIFIER_INPUTS; input++) {
        if (used_inputs >> input & 1)
            bits |= (input_bits >> input & 1) << channel++;
    }
    return bits;
}

#endif
