/* From reset to ef_main, and the board's memory. */
#include "mps2.h"
#include "port.h"
#include "ram_flash.h"

#include <stdlib.h>

/* From memory.ld. */
extern uint8_t mps2_data_image[], mps2_data_start[], mps2_data_end[], mps2_bss_end[];
extern uint8_t mps2_ram_end[], mps2_slots[];

_Static_assert(EF_RAM_FLASH_BYTES <= 16u << 20, "The slots must fit the PSRAM.");

static ef_board board;

static uint32_t distance(const uint8_t *from, const uint8_t *to) {
    return (uintptr_t)to - (uintptr_t)from;
}

/* After a fault nothing in RAM can be trusted. The stored model survives a reset. */
static _Noreturn void restart(void) {
    __asm volatile("dsb" ::: "memory");
    SCB_AIRCR = AIRCR_SYSTEM_RESET;
    for (;;) {
    }
}

/* wasm3 calls this on an inner error. The C library's would bring in signals and a heap. */
_Noreturn void abort(void) {
    restart();
}

/* Peripherals' interrupts only ever end a sleep, while masked, so they need no vectors. */
__attribute__((section(".vectors"), used)) static const struct {
    void *stack_top;
    void (*reset)(void);
    void (*faults[5])(void);
    void (*unused[8])(void);
    void (*systick)(void);
} vectors = {
    .stack_top = mps2_ram_end,
    .reset = mps2_reset,
    .faults = {restart, restart, restart, restart, restart},
    .systick = mps2_systick_handler,
};

_Noreturn void mps2_reset(void) {
    const uint32_t data_bytes = distance(mps2_data_start, mps2_data_end);
    memcpy(mps2_data_start, mps2_data_image, data_bytes);
    memset(mps2_data_end, 0, distance(mps2_data_end, mps2_bss_end));

    uint8_t *stack = (uint8_t *)((uintptr_t)mps2_ram_end - EF_STACK_BYTES);
    board = (ef_board){
        .name = EF_BOARD_NAME,
        .flash = mps2_slots,
        .sector_bytes = EF_RAM_FLASH_SECTOR_BYTES,
        .slot_bytes = EF_SLOT_BYTES,
        .profile_bytes = EF_PROFILE_BYTES,
        .arena = {mps2_bss_end, distance(mps2_bss_end, stack)},
        .stack = {stack, EF_STACK_BYTES},
        .static_bytes = distance(mps2_data_start, mps2_bss_end),
        .firmware_bytes = (uintptr_t)mps2_data_image + data_bytes,
        .cost_unit = EF_COST_INSTRUCTIONS,
    };
    mps2_start_clocks();
    mps2_open_uarts();
    ef_main();
}

const ef_board *ef_port_board(void) {
    return &board;
}

void ef_port_erase(uint32_t sector_offset) {
    ef_ram_flash_erase(mps2_slots + sector_offset);
}

void ef_port_program(uint32_t offset, const uint8_t *bytes, uint32_t count) {
    ef_ram_flash_program(mps2_slots + offset, bytes, count);
}
