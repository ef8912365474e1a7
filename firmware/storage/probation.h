/* How a stored image has fared on live signal, kept in marks beside its commit record. */
#ifndef EF_PROBATION_H
#define EF_PROBATION_H

#include "protocol.h"

#include <stdbool.h>

/* Each of these writes one mark at most, and a slot has five, so they cannot wear the flash. */
void ef_probation_count_start(unsigned slot);
void ef_probation_confirm(unsigned slot);
void ef_probation_reject(unsigned slot, ef_status cause);

bool ef_probation_confirmed(unsigned slot);
bool ef_probation_rejected(unsigned slot);

/* EF_OK, the cause of its rejection, or EF_KEPT_RESTARTING if it has used up its starts. */
ef_status ef_probation_status(unsigned slot);

#endif
