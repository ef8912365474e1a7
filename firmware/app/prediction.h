/* Reads the latest window's prediction from the module's output record. */
#ifndef EF_PREDICTION_H
#define EF_PREDICTION_H

#include <stdbool.h>
#include <stdint.h>

#define EF_QUALITY_FLAG_COUNT 4u

/* Call this before a stream's first prediction is read. */
void ef_prediction_locate(void);

uint32_t ef_prediction_target_count(void);
int32_t ef_prediction_word(uint32_t index);
uint32_t ef_prediction_quality(uint32_t channel);

/* False for a model from before 0.3.0, whose only reasons are its flat and railed electrodes. */
bool ef_prediction_is_judged(void);

/* The EF_REASON bits that the module gives: all but EF_REASON_OFF. */
uint32_t ef_prediction_reasons(void);

#endif
