/* Which image runs with which profile, and how either is replaced without a moment of neither. */
#ifndef EF_MODEL_H
#define EF_MODEL_H

#include "storage/image.h"
#include "storage/slots.h"

/* Loads the newest stored image that still works. */
void ef_model_restore(void);

/* NULL if there is none. */
const ef_image *ef_model(void);

/* The profile in force, or no bytes. These two only while there is a model. */
ef_span ef_model_profile(void);
unsigned ef_model_slot(void);

/* Where the next image goes. */
unsigned ef_model_spare_slot(void);

/*
 * Each tries what has been written to a spare slot, and only then writes that slot's record.
 * Whatever the outcome, the module has lost its stream.
 */
ef_status ef_model_install_image(const ef_image *image, ef_fingerprint contents, bool run_test);
ef_status ef_model_install_profile(unsigned slot, ef_fingerprint contents);

/* Loads the image before the running one, if there is one and it works. */
bool ef_model_fall_back(void);

/* Why the newest stored image is not the one that runs. EF_OK if it is. */
ef_status ef_model_fallback_cause(void);

#endif
