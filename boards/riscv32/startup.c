/* Start-up from reset to ef_main, and the slots, which are kept in RAM. */
#include "bare_metal.h"
#include "ram_flash.h"
#include "virt.h"

#include <stdlib.h>

EF_REQUIRE_WHOLE_SECTORS(EF_RAM_FLASH_SECTOR_BYTES);
_Static_assert(EF_RAM_FLASH_BYTES <= 16u << 20, "The slots must fit their part of the memory.");

static ef_board board;

/* wasm3 calls this on an internal error. The C library's would link in signals and a heap. */
_Noreturn void abort(void) {
    virt_restart();
}

__attribute__((used)) static _Noreturn void start(void) {
    ef_initialise_data();
    board = ef_describe_board(EF_RAM_FLASH_SECTOR_BYTES, EF_COST_INSTRUCTIONS);
    virt_start_timers();
    virt_open_uarts();
    ef_main();
}

__attribute__((naked, section(".reset"))) void virt_reset(void) {
    __asm volatile("la sp, ef_ram_end\n\tj start");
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
