/* Two places in flash for an image, each behind a commit record. docs/image.md gives the bytes. */
#ifndef EF_SLOTS_H
#define EF_SLOTS_H

#include "bytes.h"

#include <stdbool.h>

/* Counts up with each commit. 0 means that the slot has no valid record. */
uint32_t ef_slot_generation(unsigned slot);

/* The committed image, or no bytes if there is none or it has changed since. */
ef_span ef_slot_image(unsigned slot);

const uint8_t *ef_slot_start(unsigned slot);

/* Erases the record, which must be done before the first write. */
void ef_slot_revoke(unsigned slot);

/* Writes go in order from offset 0. Both return false if the flash did not take the bytes. */
bool ef_slot_write(unsigned slot, uint32_t offset, ef_span bytes);
bool ef_slot_commit(unsigned slot, uint32_t image_bytes, uint32_t image_crc);

#endif
