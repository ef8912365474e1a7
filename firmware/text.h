/* Predictions as lines that any serial terminal shows. See docs/reference/live-output.md. */
#ifndef EF_TEXT_H
#define EF_TEXT_H

#include <stdbool.h>

void ef_text_switch(bool on);
bool ef_text_is_on(void);

/* The window that the module has just completed. */
void ef_text_send_window(void);

/* Says when predictions start or stop, and why. */
void ef_text_poll(void);

#endif
