/* A file of `eegforge baseline`. eegforge's docs/internals/wearer-profile.md gives the bytes. */
#ifndef EF_WEARER_PROFILE_FILE_H
#define EF_WEARER_PROFILE_FILE_H

#include "exported.h"

/* False unless it is whole and for this model. What follows it, such as padding, is ignored. */
bool ef_wearer_profile_file_parse(const uint8_t *file, size_t bytes, ef_span *profile);

#endif
