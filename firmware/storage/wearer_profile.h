/* The wearer's profile: bytes for one image's module, which mean nothing to the firmware. */
#ifndef EF_WEARER_PROFILE_H
#define EF_WEARER_PROFILE_H

#include "storage/slots.h"

/* No bytes unless the stored profile is whole and was written for `image`. */
ef_span ef_wearer_profile_for(ef_fingerprint image);

/* Where the next profile is written. */
unsigned ef_wearer_profile_spare_slot(void);

/* Makes what `slot` holds the profile. Returns false if the flash did not take the record. */
bool ef_wearer_profile_commit(unsigned slot, ef_fingerprint contents, ef_fingerprint image);

#endif
