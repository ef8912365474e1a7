/* Slots: areas of flash that are valid only once committed. See docs/internals/image.md. */
#ifndef EF_SLOTS_H
#define EF_SLOTS_H

#include "bytes.h"

#include <stdbool.h>

/* The first slot of each pair. One of a pair stays intact while the other is being written. */
enum { EF_IMAGE_SLOTS = 0, EF_WEARER_PROFILE_SLOTS = 2 };

typedef struct {
    uint32_t bytes;
    uint32_t crc;
} ef_fingerprint;

typedef struct {
    uint32_t generation; /* Counts up with each commit to the pair. */
    ef_fingerprint contents;
    ef_fingerprint owner; /* The image that a wearer profile is for. Zeros for an image. */
} ef_slot_record;

static inline unsigned ef_slot_other(unsigned slot) {
    return slot ^ 1;
}

/* The most that the slot holds. */
uint32_t ef_slot_capacity(unsigned slot);

const uint8_t *ef_slot_start(unsigned slot);

/* All zeros if the slot has no valid record. */
ef_slot_record ef_slot_read_record(unsigned slot);

/* The slot of `pair` that was committed last. */
unsigned ef_slot_newest(unsigned pair);

/* The committed contents, or an empty span if there are none or they fail their CRC. */
ef_span ef_slot_contents(unsigned slot);

/* Erases the commit record. This must be done before the slot's first write. */
void ef_slot_revoke(unsigned slot);

/* Erases the contents, and leaves the commit record. */
void ef_slot_wipe(unsigned slot);

/* Writes go in order from offset 0. Both return false if the flash did not take the bytes. */
bool ef_slot_write(unsigned slot, uint32_t offset, ef_span bytes);
bool ef_slot_commit(unsigned slot, ef_fingerprint contents, ef_fingerprint owner);

/* Marks are write-once words that follow the commit record, and are erased with it. Setting one
 * that is already set does nothing, and returns false. */
#define EF_NO_MARK UINT32_MAX
uint32_t ef_slot_read_mark(unsigned slot, unsigned mark);
bool ef_slot_set_mark(unsigned slot, unsigned mark, uint32_t value);

#endif
