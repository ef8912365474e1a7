/* Verifies an image's SHA-256 hash and, in firmware built with a key, its Ed25519 signature. */
#include "storage/signature.h"

#include "port.h"
#include "storage/sha256.h"

#include <string.h>

/* Offsets within the signature block. */
enum { DIGEST = 8, KEY = 40, SIGNATURE = 72 };

/* The hash skips the image's magic number and CRC, because that CRC covers the signature itself. */
#define UNHASHED_BYTES 8u

#ifdef EF_PUBLIC_KEY
#include <ed25519.h>

/* Signed along with the digest, so that nothing else signed with this key can pass for an image. */
#define PURPOSE "eegforge image 1"

static const uint8_t key[SIGNATURE - KEY] = {EF_PUBLIC_KEY};

ef_span ef_signature_key(void) {
    return (ef_span){key, sizeof key};
}

static ef_status check_signature(ef_span block) {
    if (block.bytes == 0 || memcmp(block.start + KEY, key, sizeof key) != 0)
        return EF_NOT_SIGNED;
    uint8_t message[sizeof PURPOSE - 1 + EF_DIGEST_BYTES] = PURPOSE;
    memcpy(message + sizeof PURPOSE - 1, block.start + DIGEST, EF_DIGEST_BYTES);
    ef_still_working();
    const bool genuine = ed25519_verify(block.start + SIGNATURE, message, sizeof message, key);
    return genuine ? EF_OK : EF_BAD_SIGNATURE;
}
#else
ef_span ef_signature_key(void) {
    return (ef_span){(const uint8_t *)"", 0};
}

static ef_status check_signature(ef_span block) {
    (void)block;
    return EF_OK;
}
#endif

ef_status ef_signature_check(const ef_image *image) {
    if (image->signature.bytes > 0) {
        const ef_span before = {image->whole.start, image->whole.bytes - image->signature.bytes};
        uint8_t digest[EF_DIGEST_BYTES];
        ef_sha256(ef_span_after(before, UNHASHED_BYTES), digest);
        if (memcmp(digest, image->signature.start + DIGEST, sizeof digest) != 0)
            return EF_IMAGE_DAMAGED;
    }
    return check_signature(image->signature);
}
