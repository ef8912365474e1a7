/* Implements port.h on the caller's memory, with no hardware. */
#include "library_port.h"

#include "exported.h"
#include "port.h"
#include "wasm/arena.h"

/* `board.stack` stays empty: its bounds are unknown, as each call may come from another task. */
static ef_board board;
static size_t skipped_bytes;

void *ef_library_port_use_memory(void *memory, size_t bytes, size_t kept_bytes) {
    skipped_bytes = (0u - (uintptr_t)memory) % 8u + kept_bytes;
    if (bytes < skipped_bytes)
        return NULL;
    const size_t left = bytes - skipped_bytes;
    board.name = ef_exported.board;
    board.arena.start = (uint8_t *)memory + skipped_bytes;
    board.arena.bytes = left < INT32_MAX ? (uint32_t)left : INT32_MAX;
    return board.arena.start - kept_bytes;
}

size_t eegforge_memory_used(void) {
    return skipped_bytes + ef_arena_peak_bytes();
}

const ef_board *ef_port_board(void) {
    return &board;
}

/* The library has no watchdog and measures no cost: timers belong to the enclosing firmware. */
bool ef_port_watch(void (*work)(void)) {
    work();
    return true;
}

void ef_port_cost_start(void) {
}

uint32_t ef_port_cost_so_far(void) {
    return 0;
}

uint64_t ef_port_cost_stop(void) {
    return 0;
}
