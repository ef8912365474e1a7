/* Checks the functions of a module that wasm3 has parsed, before it compiles them. */
#ifndef EF_VALIDATE_CODE_H
#define EF_VALIDATE_CODE_H

#include <stdbool.h>
#include <stdint.h>

struct M3Module;

/*
 * Whether all of them are well typed, use only the integer instructions of WebAssembly 1.0, and
 * nest their blocks at most `max_depth` deep.
 */
bool ef_validate_code(const struct M3Module *module, uint32_t max_depth);

#endif
