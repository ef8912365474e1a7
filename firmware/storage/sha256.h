/* SHA-256, as FIPS 180-4 defines it. */
#ifndef EF_SHA256_H
#define EF_SHA256_H

#include "bytes.h"

#define EF_DIGEST_BYTES 32u

/* Calls ef_still_working now and then, since hashing a slot can take a small core a second. */
void ef_sha256(ef_span message, uint8_t digest[EF_DIGEST_BYTES]);

#endif
