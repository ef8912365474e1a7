/* Capture: sends the host the front end's own frames, unconverted. It needs no model. */
#ifndef EF_CAPTURE_H
#define EF_CAPTURE_H

#include "front_ends/front_end.h"

/* Captures for the next `lease_ms`, so that a board whose host has gone stops by itself. */
void ef_capture_renew(uint32_t lease_ms, bool with_test_current);
void ef_capture_close(void);

bool ef_capture_is_on(void);
bool ef_capture_wants_test_current(void);

/* `declaration` counts the formats that the front end has declared, and so names this one. */
void ef_capture_add(const ef_delivery *delivery, uint32_t frame_bytes, uint32_t declaration);

#endif
