/* Looks up values in JSON, such as an image's description, in place and without recursion. It does
 * not check the syntax, but any bytes are safe. A value that is not found is an empty span. */
#ifndef EF_JSON_H
#define EF_JSON_H

#include "bytes.h"

#include <stdbool.h>

#define EF_JSON_ONE 1000000

ef_span ef_json_member(ef_span object, const char *key);
ef_span ef_json_element(ef_span array, uint32_t index);

/* What lies between a string's quotes, with its escapes. */
ef_span ef_json_string(ef_span value);

/* In millionths, rounded towards zero. Returns false unless it is a number below 10^8 in size. */
bool ef_json_number(ef_span value, int64_t *millionths);

#endif
