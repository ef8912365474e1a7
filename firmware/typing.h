/* Notices a person who types "text" and Enter on the host's wire. */
#ifndef EF_TYPING_H
#define EF_TYPING_H

#include <stdbool.h>
#include <stdint.h>

void ef_typing_take(uint8_t byte);

/* Call it after each read of the wire. It is true once, shortly after Enter. */
bool ef_typing_asks_for_text(void);

#endif
