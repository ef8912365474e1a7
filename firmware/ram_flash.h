/* For boards whose slots are in RAM: emulates NOR flash, so that a missing erase shows in tests. */
#ifndef EF_RAM_FLASH_H
#define EF_RAM_FLASH_H

#include <stdint.h>
#include <string.h>

#define EF_RAM_FLASH_SECTOR_BYTES 4096u

/* Two images and two wearer profiles, each after a sector for its commit record. */
#define EF_RAM_FLASH_BYTES (2 * (2 * EF_RAM_FLASH_SECTOR_BYTES + EF_SLOT_BYTES + EF_PROFILE_BYTES))

static inline void ef_ram_flash_erase(uint8_t *sector) {
    memset(sector, 0xff, EF_RAM_FLASH_SECTOR_BYTES);
}

static inline void ef_ram_flash_program(uint8_t *cells, const uint8_t *bytes, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        cells[i] &= bytes[i];
}

#endif
