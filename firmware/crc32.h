/* The checksum of frames, images and slots. */
#ifndef EF_CRC32_H
#define EF_CRC32_H

#include <stdint.h>

/* The CRC-32 of zlib and Ethernet. Start with 0, and pass a result back in to continue it. */
uint32_t ef_crc32(uint32_t crc, const uint8_t *bytes, uint32_t count);

#endif
