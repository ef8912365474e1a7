/* Prints plain text to the host's wire, without ever passing on a terminal's control codes. */
#ifndef EF_PRINT_H
#define EF_PRINT_H

#include "bytes.h"

#include <stdbool.h>

/* Prints trusted text, such as a literal. A line is sent when it ends. */
void ef_print(const char *text);

/* For a user's UTF-8. A control character or a malformed byte becomes a question mark. */
void ef_print_name(ef_span name, bool has_json_escapes);

/* Prints `value` / 10^`decimals`. */
void ef_print_number(int64_t value, unsigned decimals);

#endif
