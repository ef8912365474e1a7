#include "library_port.h"

#include "exported.h"
#include "port.h"
#include "wasm/arena.h"

/* Its stack stays empty: no bounds are known, since each call may come from another task. */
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

/* The watchdog and the timers belong to the firmware around us. */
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
