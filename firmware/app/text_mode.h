/* Text mode: prints predictions as lines for a terminal. See docs/reference/live-output.md. */
#ifndef EF_TEXT_MODE_H
#define EF_TEXT_MODE_H

#include "signal/signal_format.h"

void ef_text_mode_switch(bool on);
bool ef_text_mode_is_on(void);

/* Prints the line for the window that the module has just completed. */
void ef_text_mode_print_window(uint32_t window, uint32_t reasons, uint32_t lost_frames,
                               const ef_signal_format *source);

/* True twice a second while text mode is on. The caller then passes the source's status. */
bool ef_text_mode_status_due(void);

/* Prints which model runs, or why none can predict, if that has changed since the last such line.
 */
void ef_text_mode_print_status(ef_status status);

#endif
