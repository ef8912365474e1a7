/* Detects the command that turns on text mode: "text" and Enter, typed on the host's wire. */
#ifndef EF_TEXT_COMMAND_H
#define EF_TEXT_COMMAND_H

#include <stdbool.h>
#include <stdint.h>

void ef_text_command_take_byte(uint8_t byte);

/* Call this after each read of the wire. It returns true once, shortly after Enter. */
bool ef_text_command_entered(void);

#endif
