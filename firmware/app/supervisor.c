#include "app/supervisor.h"

#include "app/model.h"
#include "app/source.h"
#include "app/stream.h"
#include "app/upload.h"
#include "storage/probation.h"
#include "wire/frame.h"

#define WINDOWS_TO_CONFIRM 8u

/* A host that missed the news would read the earlier model's predictions as the new one's. */
#define ANNOUNCEMENTS 3u

static struct {
    const uint8_t *image;
    bool start_counted;
    bool confirmed; /* So that a flash that does not take the mark is asked only once. */
    bool failure_handled;
} watched;

/* Only once the earlier model runs, so that no board is left with none. */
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
        watched.confirmed = true;
    } else if (!watched.start_counted && ef_source_status() == EF_OK) {
        /* Before the first step, which may be the one that resets the board. */
        ef_probation_count_start(slot);
        watched.start_counted = true;
    }
}

void ef_supervise(void) {
    if (ef_model() == NULL)
        return;
    if (watched.image != ef_model()->whole.start) {
        watched.image = ef_model()->whole.start;
        watched.start_counted = false;
        watched.confirmed = ef_probation_confirmed(ef_model_slot());
        if (ef_model_fallback_cause() == EF_KEPT_RESTARTING &&
            !ef_probation_rejected(ef_model_spare_slot()))
            reject_newest(EF_KEPT_RESTARTING);
    }
    const bool live = ef_stream()->feeder == EF_FEEDER_SOURCE;
    const ef_status status = live ? ef_stream()->status : EF_OK;
    const bool failed = status >= EF_TRAPPED && status <= EF_HUNG;
    if (failed && !watched.failure_handled && ef_model_fall_back()) {
        ef_upload_cancel();
        ef_stream_release();
        reject_newest(status);
    } else if (!failed && !watched.confirmed) {
        follow_probation(ef_model_slot(), live ? ef_stream()->windows : 0);
    }
    watched.failure_handled = failed;
}
