/* Serves the host. Every request is idempotent, so the host may repeat one whose reply was lost. */
#ifndef EF_REQUESTS_H
#define EF_REQUESTS_H

#include <stdbool.h>

/* Answers at most one request, without waiting. Returns false if no frame had arrived. */
bool ef_requests_poll(void);

#endif
