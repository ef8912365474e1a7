#include "seal.h"

#include "port.h"
#include "sha256.h"

#include <string.h>

/* Places in a seal. */
enum { DIGEST = 8, KEY = 40, SIGNATURE = 72 };

/* The image's checksum covers the seal, and so cannot be under it. */
#define UNSEALED_BYTES 8u

#ifdef EF_PUBLIC_KEY
#include <ed25519.h>

/* Comes before the digest, so that nothing else that the key signs can pass for an image. */
#define PURPOSE "eegforge image 1"

static const uint8_t key[SIGNATURE - KEY] = {EF_PUBLIC_KEY};

ef_span ef_seal_key(void) {
    return (ef_span){key, sizeof key};
}

static ef_status check_signature(ef_span seal) {
    if (seal.bytes == 0 || memcmp(seal.start + KEY, key, sizeof key) != 0)
        return EF_NOT_SIGNED;
    uint8_t message[sizeof PURPOSE - 1 + EF_DIGEST_BYTES] = PURPOSE;
    memcpy(message + sizeof PURPOSE - 1, seal.start + DIGEST, EF_DIGEST_BYTES);
    ef_still_working();
    const bool genuine = ed25519_verify(seal.start + SIGNATURE, message, sizeof message, key);
    return genuine ? EF_OK : EF_BAD_SIGNATURE;
}
#else
ef_span ef_seal_key(void) {
    return (ef_span){(const uint8_t *)"", 0};
}

static ef_status check_signature(ef_span seal) {
    (void)seal;
    return EF_OK;
}
#endif

ef_status ef_seal_check(const ef_image *image) {
    if (image->seal.bytes > 0) {
        const ef_span before = {image->whole.start, image->whole.bytes - image->seal.bytes};
        uint8_t digest[EF_DIGEST_BYTES];
        ef_sha256(ef_span_after(before, UNSEALED_BYTES), digest);
        if (memcmp(digest, image->seal.start + DIGEST, sizeof digest) != 0)
            return EF_IMAGE_DAMAGED;
    }
    return check_signature(image->seal);
}
