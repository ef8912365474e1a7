/* Start-up from reset to ef_main, and the slots, which are kept in RAM. */
#include "bare_metal.h"
#include "mps2.h"
#include "ram_flash.h"

#include <stdlib.h>

EF_REQUIRE_WHOLE_SECTORS(EF_RAM_FLASH_SECTOR_BYTES);
_Static_assert(EF_RAM_FLASH_BYTES <= 16u << 20, "The slots must fit the PSRAM.");

static ef_board board;

/* wasm3 calls this on an internal error. The C library's would link in signals and a heap. */
_Noreturn void abort(void) {
    cortex_restart();
}

/* Peripheral interrupts need no vectors: they are enabled only while masked, to end a sleep. */
__attribute__((section(".vectors"), used)) static const struct {
    void *stack_top;
    void (*reset)(void);
    void (*faults[5])(void);
    void (*unused[8])(void);
    void (*systick)(void);
} vectors = {
    .stack_top = ef_ram_end,
    .reset = mps2_reset,
    /* After a fault nothing in RAM can be trusted. The stored model survives a reset. */
    .faults = {abort, abort, abort, abort, abort},
    .systick = mps2_systick_handler,
};

_Noreturn void mps2_reset(void) {
    ef_initialise_data();
    board = ef_describe_board(EF_RAM_FLASH_SECTOR_BYTES, EF_COST_INSTRUCTIONS);
    mps2_start_clocks();
    mps2_open_uarts();
    ef_main();
}

const ef_board *ef_port_board(void) {
    return &board;
}

void ef_port_erase(uint32_t sector_offset) {
    ef_ram_flash_erase(ef_slots + sector_offset);
}

void ef_port_program(uint32_t offset, const uint8_t *bytes, uint32_t count) {
    ef_ram_flash_program(ef_slots + offset, bytes, count);
}
