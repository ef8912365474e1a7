/* The marks of a probation: confirmed, rejected, and one for each start. */
#include "storage/probation.h"

#include "storage/slots.h"

/* The starts allowed before confirmation. More than one, since a power cut looks like a crash. */
#define STARTS 3u

enum { CONFIRMED, REJECTED, FIRST_START };

static bool is_set(unsigned slot, unsigned mark) {
    return ef_slot_read_mark(slot, mark) != EF_NO_MARK;
}

void ef_probation_count_start(unsigned slot) {
    for (unsigned mark = FIRST_START; mark < FIRST_START + STARTS; mark++) {
        if (ef_slot_set_mark(slot, mark, 0))
            return;
    }
}

void ef_probation_confirm(unsigned slot) {
    ef_slot_set_mark(slot, CONFIRMED, 0);
}

void ef_probation_reject(unsigned slot, ef_status cause) {
    ef_slot_set_mark(slot, REJECTED, cause);
}

bool ef_probation_confirmed(unsigned slot) {
    return is_set(slot, CONFIRMED);
}

bool ef_probation_rejected(unsigned slot) {
    return is_set(slot, REJECTED);
}

ef_status ef_probation_status(unsigned slot) {
    if (ef_probation_rejected(slot)) {
        /* A mark torn by a power cut still rejects the image, but its cause may be unreadable. */
        const uint32_t cause = ef_slot_read_mark(slot, REJECTED);
        return cause >= EF_TRAPPED && cause <= EF_KEPT_RESTARTING ? (ef_status)cause : EF_TRAPPED;
    }
    const bool spent = !ef_probation_confirmed(slot) && is_set(slot, FIRST_START + STARTS - 1);
    return spent ? EF_KEPT_RESTARTING : EF_OK;
}
