/* Watches the model on live signal: confirms a new one, and replaces one that fails. */
#ifndef EF_SUPERVISOR_H
#define EF_SUPERVISOR_H

/* To be called before each turn of the sample source. */
void ef_supervise(void);

#endif
