/* An image or a profile on its way into a spare slot. There is one upload at a time. */
#ifndef EF_UPLOAD_H
#define EF_UPLOAD_H

#include "signal/signal_format.h"

/* Goes on after the first `kept` bytes that the slot holds, or from the start of their sector. */
ef_status ef_upload_begin_image(uint32_t bytes, uint32_t kept);

/* A profile is for the running image. An empty one erases. */
ef_status ef_upload_begin_profile(uint32_t bytes);

/* Ignores bytes that are not the next ones, which makes a repeated request harmless. */
ef_status ef_upload_write(uint32_t offset, ef_span bytes);

/* What has been written so far. */
ef_span ef_upload_written(void);

/*
 * Checks and tries the upload, and only then puts it in force. `source` is the sample source that
 * an image must suit, or NULL. Sets `reloaded` if the module, new or old, has lost its stream.
 */
ef_status ef_upload_commit(uint32_t crc, bool run_test, const ef_signal_format *source,
                           bool *reloaded);

void ef_upload_cancel(void);

#endif
