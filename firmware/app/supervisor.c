/* Decides when a model has passed its probation, and when to fall back to the previous one. */
#include "app/supervisor.h"

#include "app/model.h"
#include "app/source.h"
#include "app/stream.h"
#include "app/upload.h"
#include "storage/probation.h"
#include "wire/frame.h"

#define WINDOWS_TO_CONFIRM 8u

/* The fallback event is repeated: a host that missed it would credit the wrong model. */
#define ANNOUNCEMENTS 3u

static struct {
    const uint8_t *image;
    bool start_counted;
    bool confirmed; /* Cached, so that a failed write of the mark is not retried for ever. */
    bool failure_handled;
} supervised;

/* Call this only once the previous model runs, so that a board is never left without one. */
static void reject_newest(ef_status cause) {
    ef_probation_reject(ef_model_spare_slot(), cause);
    for (unsigned i = 0; i < ANNOUNCEMENTS; i++) {
        ef_frame_begin(EF_EVENT_FALLBACK, 0);
        ef_frame_add_u32(cause);
        ef_frame_end();
    }
}

static void follow_probation(unsigned slot, uint32_t live_windows) {
    if (live_windows >= WINDOWS_TO_CONFIRM) {
        ef_probation_confirm(slot);
        supervised.confirmed = true;
    } else if (!supervised.start_counted && ef_source_status() == EF_OK) {
        /* Count the start before the module's first step, since that step may crash the board. */
        ef_probation_count_start(slot);
        supervised.start_counted = true;
    }
}

void ef_supervise(void) {
    if (ef_model() == NULL)
        return;
    if (supervised.image != ef_model()->whole.start) {
        supervised.image = ef_model()->whole.start;
        supervised.start_counted = false;
        supervised.confirmed = ef_probation_confirmed(ef_model_slot());
        if (ef_model_fallback_cause() == EF_KEPT_RESTARTING &&
            !ef_probation_rejected(ef_model_spare_slot()))
            reject_newest(EF_KEPT_RESTARTING);
    }
    const bool live = ef_stream()->feeder == EF_FEEDER_SOURCE;
    const ef_status status = live ? ef_stream()->status : EF_OK;
    const bool failed = status >= EF_TRAPPED && status <= EF_HUNG;
    if (failed && !supervised.failure_handled && ef_model_fall_back()) {
        ef_upload_cancel();
        ef_stream_release();
        reject_newest(status);
    } else if (!failed && !supervised.confirmed) {
        follow_probation(ef_model_slot(), live ? ef_stream()->windows : 0);
    }
    supervised.failure_handled = failed;
}
