#include "model.h"

#include "crc32.h"
#include "port.h"
#include "runtime.h"
#include "slots.h"

static struct {
    bool present;
    unsigned slot;
    ef_image image;
} active;

static struct {
    enum { IDLE, RECEIVING, COMMITTED } state;
    unsigned slot;
    uint32_t bytes;
    uint32_t written;
} upload;

static bool restore_from(unsigned slot) {
    active.slot = slot;
    return ef_image_parse(ef_slot_image(slot), &active.image) == EF_OK &&
           ef_runtime_load(&active.image) == EF_OK;
}

void ef_model_restore(void) {
    const unsigned newest = ef_slot_generation(1) > ef_slot_generation(0);
    active.present = restore_from(newest) || restore_from(1 - newest);
}

const ef_image *ef_model(void) {
    return active.present ? &active.image : NULL;
}

ef_status ef_upload_begin(uint32_t bytes) {
    if (bytes > ef_port_board()->slot_bytes)
        return EF_IMAGE_TOO_LARGE;
    if (bytes == 0 || bytes % 8 != 0)
        return EF_IMAGE_DAMAGED;
    upload.state = RECEIVING;
    upload.slot = active.present ? 1 - active.slot : 0;
    upload.bytes = bytes;
    upload.written = 0;
    ef_slot_revoke(upload.slot);
    return EF_OK;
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

static ef_status activate(const ef_image *image, uint32_t crc) {
    ef_status status = ef_runtime_load(image);
    if (status == EF_OK && !ef_slot_commit(upload.slot, upload.bytes, crc))
        status = EF_FLASH_FAILED;
    if (status != EF_OK) {
        /* There is RAM for one module only, so the trial has displaced the earlier one. */
        active.present = active.present && ef_runtime_load(&active.image) == EF_OK;
        return status;
    }
    active.present = true;
    active.slot = upload.slot;
    active.image = *image;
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

    ef_image image;
    ef_conversion conversion;
    ef_status status = ef_image_parse(bytes, &image);
    if (status == EF_OK && source != NULL)
        status = ef_conversion_plan(source, &image.signal, &conversion);
    if (status != EF_OK)
        return status;
    *reloaded = true;
    return activate(&image, crc);
}
