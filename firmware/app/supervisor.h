/* Supervises the model on live signal: ends a new one's probation, and replaces one that fails. */
#ifndef EF_SUPERVISOR_H
#define EF_SUPERVISOR_H

/* Call this before each ef_source_poll. */
void ef_supervise(void);

#endif
