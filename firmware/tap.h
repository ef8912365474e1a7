/* Sends the host a copy of the samples that the module takes from the sample source. */
#ifndef EF_TAP_H
#define EF_TAP_H

#include "requests.h"

ef_status ef_tap_request(ef_span payload, ef_reply *reply);
void ef_tap_close(void);

#endif
