/* Validates a module before wasm3 parses it, because wasm3 0.5.0 trusts its input. */
#ifndef EF_VALIDATE_SECTIONS_H
#define EF_VALIDATE_SECTIONS_H

#include "bytes.h"

#include <stdbool.h>

#define EF_MAX_PARAMETERS 32u

/* Whether the module has only the sections of docs/internals/image.md, each well formed. */
bool ef_validate_sections(ef_span module);

#endif
