/* How a stored image has fared on live signal, kept in marks beside its commit record. */
#ifndef EF_TRIAL_H
#define EF_TRIAL_H

#include "protocol.h"

#include <stdbool.h>

/* Each of these writes one mark at most, and a slot has five, so they cannot wear the flash. */
void ef_trial_count_start(unsigned slot);
void ef_trial_confirm(unsigned slot);
void ef_trial_reject(unsigned slot, ef_status cause);

bool ef_trial_confirmed(unsigned slot);
bool ef_trial_rejected(unsigned slot);

/* EF_OK, the cause of its rejection, or EF_KEPT_RESTARTING if it has used up its starts. */
ef_status ef_trial_verdict(unsigned slot);

#endif
