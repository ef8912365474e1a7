/* Divides a module's cost among its stages and the kernels.
 * docs/internals/cost-measurement.md gives the method. */
#ifndef EF_METER_H
#define EF_METER_H

#include "bytes.h"
#include "kernels/kernels.h"

/* A stage numbered beyond these is counted as stage 0, like work outside any stage. */
#define EF_METER_STAGES 32u

/* A variable, so that a meter that is off costs each kernel call one test. */
extern bool ef_metering;

/* Both lie within the port's own measurement of a step. */
void ef_meter_begin_step(void);
void ef_meter_end_step(void);

bool ef_meter_call(const ef_kernel *kernel, const ef_kernel_space *space, uint64_t *slots);

/* Switches the meter on or off, and zeroes its counts. */
void ef_meter_switch(bool on);

/* Each kernel's calls and cost, then each stage's cost in kernels and in the interpreter. */
ef_span ef_meter_counts(void);

#endif
