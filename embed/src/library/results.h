#ifndef EF_RESULTS_H
#define EF_RESULTS_H

#include "exported.h"

/* Fills all but `window`. Returns false if the record names a class that there is not. */
bool ef_read_record(const uint8_t *record, eegforge_prediction *prediction);

#endif
