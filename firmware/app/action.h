/* Turns live predictions into one on-or-off action, which a board puts on a pin. */
#ifndef EF_ACTION_H
#define EF_ACTION_H

#include <stdint.h>

/* Tells the board that the action is off. Call it at start-up. */
void ef_action_stop(void);

/* Call this for each live prediction, with the reasons why it is not usable. */
void ef_action_take(uint32_t reasons);

/* Ends the action if predictions have stopped coming. */
void ef_action_poll(void);

/* "on", "off", or "unknown" if the model lacks what the settings name. Null if they name nothing.
 */
const char *ef_action_state(void);

#endif
