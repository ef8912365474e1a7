#include "tap.h"

ef_status ef_tap_request(ef_span payload, ef_reply *reply) {
    (void)payload;
    (void)reply;
    return EF_UNKNOWN_REQUEST;
}

void ef_tap_close(void) {
}
