/* Compiler and wasm3 settings, included first in each of wasm3's own files. */
#ifndef EF_INTERPRETER_SETTINGS_H
#define EF_INTERPRETER_SETTINGS_H

/*
 * wasm3 reads its slots through pointers of several types, so strict aliasing must be off. Each of
 * its operations ends by calling the next, and the stack overflows unless those become tail calls,
 * so even a debug build must optimize it. Clang has no such pragma, and gets flags from
 * CMakeLists.txt.
 */
#ifndef __clang__
#ifndef __OPTIMIZE__
#pragma GCC optimize("O2")
#endif
#pragma GCC optimize("no-strict-aliasing", "optimize-sibling-calls")
#endif

/* Silences warnings from the macros of these headers, where wasm3's code expands them. */
#pragma GCC system_header
#include "settings.h"
#include "wasm/wasm3_config.h"

#endif
