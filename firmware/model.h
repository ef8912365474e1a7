/* Which image runs with which profile, and how either is replaced without a moment of neither. */
#ifndef EF_MODEL_H
#define EF_MODEL_H

#include "image.h"

/* Loads the newest stored image that still works. */
void ef_model_restore(void);

/* NULL if there is none. */
const ef_image *ef_model(void);

/* The profile in force, or no bytes. Only while there is a model. */
ef_span ef_model_profile(void);

/* There is one upload at a time. A profile is for the running image; an empty one erases. */
ef_status ef_upload_begin_image(uint32_t bytes);
ef_status ef_upload_begin_profile(uint32_t bytes);

/* Ignores bytes that are not the next ones, which makes a repeated request harmless. */
ef_status ef_upload_write(uint32_t offset, ef_span bytes);

/* What has been written so far. */
ef_span ef_upload_written(void);

/*
 * Checks and loads the upload, and only then puts it in force. `source` is the sample source that
 * an image must suit, or NULL. Sets `reloaded` if the module, new or old, has lost its stream.
 */
ef_status ef_upload_commit(uint32_t crc, const ef_signal_format *source, bool *reloaded);

#endif
