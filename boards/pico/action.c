/* Puts the action on a pin, if the settings name one. */
#include "pico.h"
#include "port.h"

#if EF_SET_ACTION_PIN >= 0
void ef_port_act(const ef_action *action) {
    pico_open_output(EF_SET_ACTION_PIN, action->active);
}
#endif
