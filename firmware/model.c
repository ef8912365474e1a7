#include "model.h"

#include "crc32.h"
#include "profile.h"
#include "runtime.h"
#include "slots.h"

#include <stddef.h>

static struct {
    bool present;
    unsigned slot;
    ef_image image;
    ef_span profile;
} active;

static struct {
    enum { IDLE, RECEIVING, COMMITTED } state;
    unsigned slot;
    uint32_t bytes;
    uint32_t written;
} upload;

static ef_fingerprint active_fingerprint(void) {
    return ef_slot_read_record(active.slot).contents;
}

static bool restore_from(unsigned slot) {
    active.slot = slot;
    active.profile = ef_profile_for(active_fingerprint());
    return ef_image_parse(ef_slot_contents(slot), &active.image) == EF_OK &&
           ef_runtime_load(&active.image, active.profile) == EF_OK;
}

void ef_model_restore(void) {
    const unsigned newest = ef_slot_newest(EF_IMAGE_SLOTS);
    active.present = restore_from(newest) || restore_from(ef_slot_other(newest));
}

const ef_image *ef_model(void) {
    return active.present ? &active.image : NULL;
}

ef_span ef_model_profile(void) {
    return active.profile;
}

static ef_status begin(unsigned slot, uint32_t bytes) {
    upload.state = RECEIVING;
    upload.slot = slot;
    upload.bytes = bytes;
    upload.written = 0;
    ef_slot_revoke(slot);
    return EF_OK;
}

ef_status ef_upload_begin_image(uint32_t bytes) {
    if (bytes > ef_slot_capacity(EF_IMAGE_SLOTS))
        return EF_IMAGE_TOO_LARGE;
    if (bytes == 0 || bytes % 8 != 0)
        return EF_IMAGE_DAMAGED;
    return begin(active.present ? ef_slot_other(active.slot) : EF_IMAGE_SLOTS, bytes);
}

ef_status ef_upload_begin_profile(uint32_t bytes) {
    if (!active.present)
        return EF_NO_MODEL;
    if (bytes > ef_slot_capacity(EF_PROFILE_SLOTS))
        return EF_PROFILE_TOO_LARGE;
    return bytes % 8 == 0 ? begin(ef_profile_spare_slot(), bytes) : EF_BAD_REQUEST;
}

ef_status ef_upload_write(uint32_t offset, ef_span bytes) {
    if (upload.state != RECEIVING)
        return EF_NO_UPLOAD;
    if (offset != upload.written)
        return EF_OK;
    if (bytes.bytes % 8 != 0 || bytes.bytes > upload.bytes - offset)
        return EF_BAD_REQUEST;
    if (!ef_slot_write(upload.slot, offset, bytes))
        return EF_FLASH_FAILED;
    upload.written += bytes.bytes;
    return EF_OK;
}

ef_span ef_upload_written(void) {
    return (ef_span){ef_slot_start(upload.slot), upload.written};
}

/* Tries the module with its profile, and only then writes the upload's record. */
static ef_status activate(const ef_image *image, ef_span profile, ef_fingerprint uploaded) {
    const bool is_image = upload.slot < EF_PROFILE_SLOTS;
    ef_status status = ef_runtime_load(image, profile);
    if (status == EF_OK) {
        const bool stored = is_image
                                ? ef_slot_commit(upload.slot, uploaded, (ef_fingerprint){0, 0})
                                : ef_profile_commit(upload.slot, uploaded, active_fingerprint());
        status = stored ? EF_OK : EF_FLASH_FAILED;
    }
    if (status != EF_OK) {
        /* There is RAM for one module only, so the trial has displaced the earlier one. */
        active.present = active.present && ef_runtime_load(&active.image, active.profile) == EF_OK;
        return status;
    }
    if (is_image) {
        active.present = true;
        active.slot = upload.slot;
        active.image = *image;
    }
    active.profile = profile;
    upload.state = COMMITTED;
    return EF_OK;
}

ef_status ef_upload_commit(uint32_t crc, const ef_signal_format *source, bool *reloaded) {
    *reloaded = false;
    if (upload.state == IDLE)
        return EF_NO_UPLOAD;
    const ef_span bytes = ef_upload_written();
    if (bytes.bytes != upload.bytes || ef_crc32(0, bytes.start, bytes.bytes) != crc)
        return EF_IMAGE_DAMAGED;
    if (upload.state == COMMITTED)
        return EF_OK;

    const ef_fingerprint uploaded = {bytes.bytes, crc};
    if (upload.slot >= EF_PROFILE_SLOTS) {
        *reloaded = true;
        return activate(&active.image, bytes, uploaded);
    }
    ef_image image;
    ef_conversion conversion;
    ef_status status = ef_image_parse(bytes, &image);
    if (status == EF_OK && source != NULL)
        status = ef_conversion_plan(source, &image.signal, &conversion);
    if (status != EF_OK)
        return status;
    *reloaded = true;
    return activate(&image, ef_profile_for(uploaded), uploaded);
}
