/* Places in flash, each behind a commit record. docs/internals/image.md gives the bytes. */
#ifndef EF_SLOTS_H
#define EF_SLOTS_H

#include "bytes.h"

#include <stdbool.h>

/* Slots come in pairs, so that one stays whole while the other is written. These are the first. */
enum { EF_IMAGE_SLOTS = 0, EF_WEARER_PROFILE_SLOTS = 2 };

typedef struct {
    uint32_t bytes;
    uint32_t crc;
} ef_fingerprint;

typedef struct {
    uint32_t generation; /* Counts up with each commit to the pair. */
    ef_fingerprint contents;
    ef_fingerprint owner; /* The image that a profile is for. Zeros for an image. */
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

/* What was committed, or no bytes if nothing was or it has changed since. */
ef_span ef_slot_contents(unsigned slot);

/* Erases the record, which must be done before the first write. */
void ef_slot_revoke(unsigned slot);

/* Erases all but the record. */
void ef_slot_wipe(unsigned slot);

/* Writes go in order from offset 0. Both return false if the flash did not take the bytes. */
bool ef_slot_write(unsigned slot, uint32_t offset, ef_span bytes);
bool ef_slot_commit(unsigned slot, ef_fingerprint contents, ef_fingerprint owner);

/*
 * Marks follow the record, and are erased with it. Each is set once: setting returns false, and
 * does nothing, if it is set already.
 */
#define EF_NO_MARK UINT32_MAX
uint32_t ef_slot_read_mark(unsigned slot, unsigned mark);
bool ef_slot_set_mark(unsigned slot, unsigned mark, uint32_t value);

#endif
