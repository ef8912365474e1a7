/*
 * The second boot stage. The boot ROM copies this function to RAM, checks its CRC and jumps to it.
 * It must fit 252 bytes and call nothing. It maps the flash with the plain read command, which
 * every chip supports; flash.c switches to four data lines once it has identified the chip.
 */
#include "pico.h"

#define READ_DATA 0x03

/* The W25Q16 takes this command at up to 50 MHz, and the core is about to run at 125. */
#define CLOCK_DIVIDER 4

__attribute__((section(".boot2"), used)) static _Noreturn void boot2(void) {
    SSI->enable = 0;
    SSI->divider = CLOCK_DIVIDER;
    SSI->format = SSI_READ_WORDS;
    SSI->frames = 0;
    SSI->read_format = SSI_PREFIX(READ_DATA) | SSI_COMMAND_BYTE | SSI_ADDRESS_BITS(24);
    SSI->enable = 1;

    const reg *vectors = AT(reg, FLASH_WINDOW + 256);
    __asm volatile("msr msp, %0\n\tbx %1" : : "r"(vectors[0]), "r"(vectors[1]));
    __builtin_unreachable();
}
