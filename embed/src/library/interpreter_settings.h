/* Comes first in wasm3's own files. */
#ifndef EF_INTERPRETER_SETTINGS_H
#define EF_INTERPRETER_SETTINGS_H

/*
 * wasm3 reads its slots through pointers of several types. Each of its operations ends by calling
 * the next, and unless that becomes a jump the stack grows with every one, so even a debug build
 * must optimize it. Clang has no such pragma, and gets flags from CMakeLists.txt.
 */
#ifndef __clang__
#ifndef __OPTIMIZE__
#pragma GCC optimize("O2")
#endif
#pragma GCC optimize("no-strict-aliasing", "optimize-sibling-calls")
#endif

/* The macros that these lend to wasm3 must be as quiet as its own code. */
#pragma GCC system_header
#include "settings.h"
#include "wasm/wasm3_config.h"

#endif
