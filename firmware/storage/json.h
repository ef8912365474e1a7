/*
 * Finds values in JSON where it lies, with no memory and no recursion. It checks no syntax: any
 * bytes are safe, and a value that is not found has no bytes.
 */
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
