/* A new image is on probation until it has run well on live signal. Its slot's marks track that. */
#ifndef EF_PROBATION_H
#define EF_PROBATION_H

#include "protocol.h"

#include <stdbool.h>

/* Each sets at most one of the slot's five write-once marks, so none of them wears the flash. */
void ef_probation_count_start(unsigned slot);
void ef_probation_confirm(unsigned slot);
void ef_probation_reject(unsigned slot, ef_status cause);

bool ef_probation_confirmed(unsigned slot);
bool ef_probation_rejected(unsigned slot);

/* EF_OK, the cause of the image's rejection, or EF_KEPT_RESTARTING if it has used up its starts. */
ef_status ef_probation_status(unsigned slot);

#endif
