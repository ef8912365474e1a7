/* Stores the wearer profile. It belongs to one image, and only that image's module can read it. */
#ifndef EF_WEARER_PROFILE_H
#define EF_WEARER_PROFILE_H

#include "storage/slots.h"

/* The stored wearer profile if it is intact and belongs to `image`, or else an empty span. */
ef_span ef_wearer_profile_for(ef_fingerprint image);

/* Where the next profile is written. */
unsigned ef_wearer_profile_spare_slot(void);

/* Activates the profile that was written to `slot`. Returns false if writing the record failed. */
bool ef_wearer_profile_commit(unsigned slot, ef_fingerprint contents, ef_fingerprint image);

#endif
