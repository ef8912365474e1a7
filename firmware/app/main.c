/* The main loop: answers the host, feeds the model from the sample source, and otherwise sleeps. */
#include "app/action.h"
#include "app/model.h"
#include "app/requests.h"
#include "app/source.h"
#include "app/supervisor.h"
#include "app/text_mode.h"
#include "port.h"
#include "stack.h"

_Noreturn void ef_main(void) {
    ef_stack_paint();
    ef_action_stop();
    ef_text_mode_switch(EF_SET_OUTPUT_TEXT);
    ef_model_restore();
    ef_source_open();
    for (;;) {
        const bool host_was_busy = ef_requests_poll();
        ef_supervise();
        const bool source_was_busy = ef_source_poll();
        ef_action_poll();
        if (ef_text_mode_status_due())
            ef_text_mode_print_status(ef_source_status());
        if (!host_was_busy && !source_was_busy)
            ef_port_idle();
    }
}
