/* What the files of this port share. */
#ifndef NATIVE_H
#define NATIVE_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* Ends the process, naming `what` and the system's error, unless `succeeded`. */
static inline void native_require(bool succeeded, const char *what) {
    if (succeeded)
        return;
    perror(what);
    exit(EXIT_FAILURE);
}

/* Opens a pseudo-terminal for each wire and prints its path. */
void native_open_wires(void);

void native_start_ticks(void);

/* Whether the calling thread receives the watchdog's ticks. */
void native_take_ticks(bool take);

#endif
