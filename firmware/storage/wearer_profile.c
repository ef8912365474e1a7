/* Keeps the wearer profile in a pair of slots, of which only the newest is ever used. */
#include "storage/wearer_profile.h"

ef_span ef_wearer_profile_for(ef_fingerprint image) {
    const unsigned slot = ef_slot_newest(EF_WEARER_PROFILE_SLOTS);
    const ef_fingerprint owner = ef_slot_read_record(slot).owner;
    const bool owned = owner.bytes == image.bytes && owner.crc == image.crc;
    return owned ? ef_slot_contents(slot) : (ef_span){ef_slot_start(slot), 0};
}

unsigned ef_wearer_profile_spare_slot(void) {
    return ef_slot_other(ef_slot_newest(EF_WEARER_PROFILE_SLOTS));
}

bool ef_wearer_profile_commit(unsigned slot, ef_fingerprint contents, ef_fingerprint image) {
    if (!ef_slot_commit(slot, contents, image))
        return false;
    /* Revoke the previous profile: it may be another person's, so it must never be a fallback. */
    ef_slot_revoke(ef_slot_other(slot));
    if (contents.bytes == 0) {
        /* An empty profile is a request to erase. Wearers' data is personal, so really wipe it. */
        ef_slot_wipe(ef_slot_other(slot));
        ef_slot_wipe(slot);
    }
    return true;
}
