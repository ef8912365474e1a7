/* Computes CRC-32 with a small table. */
#include "crc32.h"

#define STEP(value) ((value) >> 1 ^ ((value) % 2u ? 0xedb88320u : 0u))
#define NIBBLE(value) STEP(STEP(STEP(STEP(value))))

/* A table for four bits at a time is a sixteenth of the usual size, and still outruns any UART. */
static const uint32_t remainders[16] = {
    NIBBLE(0u),  NIBBLE(1u),  NIBBLE(2u),  NIBBLE(3u),  NIBBLE(4u),  NIBBLE(5u),
    NIBBLE(6u),  NIBBLE(7u),  NIBBLE(8u),  NIBBLE(9u),  NIBBLE(10u), NIBBLE(11u),
    NIBBLE(12u), NIBBLE(13u), NIBBLE(14u), NIBBLE(15u),
};

uint32_t ef_crc32(uint32_t crc, const uint8_t *bytes, uint32_t count) {
    crc = ~crc;
    for (uint32_t i = 0; i < count; i++) {
        crc ^= bytes[i];
        crc = crc >> 4 ^ remainders[crc & 15];
        crc = crc >> 4 ^ remainders[crc & 15];
    }
    return ~crc;
}
