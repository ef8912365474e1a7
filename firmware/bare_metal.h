/*
 * For boards with no operating system. Their RAM holds, from the bottom up: data, zeroed data, the
 * arena and the stack.
 */
#ifndef EF_BARE_METAL_H
#define EF_BARE_METAL_H

#include "port.h"

#include <string.h>

/* From the board's linker script. The initial values of .data come last in the firmware. */
extern uint8_t ef_code_start[], ef_data_image[], ef_data_start[], ef_data_end[], ef_bss_end[];
extern uint8_t ef_ram_end[], ef_slots[];

static inline uint32_t ef_distance(const uint8_t *from, const uint8_t *to) {
    return (uintptr_t)to - (uintptr_t)from;
}

/* No static variable may be used before this. */
static inline void ef_initialise_data(void) {
    memcpy(ef_data_start, ef_data_image, ef_distance(ef_data_start, ef_data_end));
    memset(ef_data_end, 0, ef_distance(ef_data_end, ef_bss_end));
}

static inline ef_board ef_describe_board(uint32_t sector_bytes, ef_cost_unit cost_unit) {
    uint8_t *stack = (uint8_t *)((uintptr_t)ef_ram_end - EF_STACK_BYTES);
    return (ef_board){
        .name = EF_BOARD_NAME,
        .flash = ef_slots,
        .sector_bytes = sector_bytes,
        .slot_bytes = EF_SLOT_BYTES,
        .profile_bytes = EF_PROFILE_BYTES,
        .arena = {ef_bss_end, ef_distance(ef_bss_end, stack)},
        .stack = {stack, EF_STACK_BYTES},
        .static_bytes = ef_distance(ef_data_start, ef_bss_end),
        .firmware_bytes =
            ef_distance(ef_code_start, ef_data_image) + ef_distance(ef_data_start, ef_data_end),
        .cost_unit = cost_unit,
    };
}

/*
 * Waits until a wire can take a byte. A real UART always drains, but QEMU's stalls when nobody
 * reads its pseudo-terminal. Then this returns false, and does not wait again until there has been
 * room.
 */
static inline bool ef_await_room(ef_wire wire, bool (*has_room)(ef_wire)) {
    /* Far longer than a character takes, so that QEMU's host has time to empty the terminal. */
    enum { PATIENT_POLLS = 4000000 };
    static bool blocked[2];
    uint32_t polls = blocked[wire] ? 1 : PATIENT_POLLS;
    while (polls > 0 && !has_room(wire))
        polls--;
    blocked[wire] = polls == 0;
    return !blocked[wire];
}

#endif
