/* For boards whose slots lie in RAM: the rules of NOR flash, so that breaking them shows. */
#ifndef EF_RAM_FLASH_H
#define EF_RAM_FLASH_H

#include <stdint.h>
#include <string.h>

#define EF_RAM_FLASH_SECTOR_BYTES 4096u

static inline void ef_ram_flash_erase(uint8_t *sector) {
    memset(sector, 0xff, EF_RAM_FLASH_SECTOR_BYTES);
}

static inline void ef_ram_flash_program(uint8_t *cells, const uint8_t *bytes, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        cells[i] &= bytes[i];
}

#endif
