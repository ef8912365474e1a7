/* Divides a module's cost among its stages and the kernels.
 * docs/internals/cost-measurement.md gives the method. */
#ifndef EF_METER_H
#define EF_METER_H

#include "kernels/kernels.h"
#include "requests.h"

/* A variable, so that a meter that is off costs each kernel call one test. */
extern bool ef_metering;

/* Both lie within the port's own measurement of a step. */
void ef_meter_begin_step(void);
void ef_meter_end_step(void);

bool ef_meter_call(const ef_kernel *kernel, const ef_kernel_space *space, uint64_t *slots);

/* Switches the meter on or off, and zeroes its counts. */
ef_status ef_meter_switch(uint32_t on);

/* Repeatable: reading leaves the counts as they are. */
ef_status ef_meter_read(ef_reply *reply);

ef_status ef_meter_name_kernel(uint32_t index, ef_reply *reply);

#endif
