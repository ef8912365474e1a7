/* An image's hash and signature. docs/internals/image.md gives the bytes. */
#ifndef EF_SEAL_H
#define EF_SEAL_H

#include "image.h"

/* The Ed25519 public key that this firmware was built with, or no bytes. */
ef_span ef_seal_key(void);

/* Without a key, an image needs no seal, and any signature is ignored. */
ef_status ef_seal_check(const ef_image *image);

#endif
