#include "slots.h"

#include "crc32.h"
#include "port.h"

#include <string.h>

#define RECORD_MAGIC 0x53474545u /* "EEGS" */
#define RECORD_VERSION 1u

enum { MAGIC = 0, VERSION = 4, GENERATION = 8, IMAGE_BYTES = 12, IMAGE_CRC = 16, RECORD_CRC = 20 };
#define RECORD_BYTES 24u

static uint32_t record_offset(unsigned slot) {
    return slot * (ef_port_board()->sector_bytes + ef_port_board()->slot_bytes);
}

static uint32_t image_offset(unsigned slot) {
    return record_offset(slot) + ef_port_board()->sector_bytes;
}

static const uint8_t *valid_record(unsigned slot) {
    const uint8_t *record = ef_port_board()->flash + record_offset(slot);
    const bool valid = ef_get_u32(record + MAGIC) == RECORD_MAGIC &&
                       ef_get_u32(record + VERSION) == RECORD_VERSION &&
                       ef_get_u32(record + RECORD_CRC) == ef_crc32(0, record, RECORD_CRC) &&
                       ef_get_u32(record + IMAGE_BYTES) <= ef_port_board()->slot_bytes;
    return valid ? record : NULL;
}

static bool program(uint32_t offset, ef_span bytes) {
    ef_port_program(offset, bytes.start, bytes.bytes);
    return memcmp(ef_port_board()->flash + offset, bytes.start, bytes.bytes) == 0;
}

uint32_t ef_slot_generation(unsigned slot) {
    const uint8_t *record = valid_record(slot);
    return record ? ef_get_u32(record + GENERATION) : 0;
}

ef_span ef_slot_image(unsigned slot) {
    const uint8_t *record = valid_record(slot);
    const uint8_t *start = ef_slot_start(slot);
    if (record == NULL)
        return (ef_span){start, 0};
    const uint32_t bytes = ef_get_u32(record + IMAGE_BYTES);
    return (ef_span){start,
                     ef_crc32(0, start, bytes) == ef_get_u32(record + IMAGE_CRC) ? bytes : 0};
}

const uint8_t *ef_slot_start(unsigned slot) {
    return ef_port_board()->flash + image_offset(slot);
}

void ef_slot_revoke(unsigned slot) {
    ef_port_erase(record_offset(slot));
}

bool ef_slot_write(unsigned slot, uint32_t offset, ef_span bytes) {
    /* Each sector is erased as it is reached, so that no request takes long. */
    const uint32_t sector_bytes = ef_port_board()->sector_bytes;
    const uint32_t first = (offset + sector_bytes - 1) / sector_bytes * sector_bytes;
    for (uint32_t sector = first; sector < offset + bytes.bytes; sector += sector_bytes)
        ef_port_erase(image_offset(slot) + sector);
    return program(image_offset(slot) + offset, bytes);
}

bool ef_slot_commit(unsigned slot, uint32_t image_bytes, uint32_t image_crc) {
    uint8_t record[RECORD_BYTES];
    ef_put_u32(record + MAGIC, RECORD_MAGIC);
    ef_put_u32(record + VERSION, RECORD_VERSION);
    /* Flash wears out long before this can wrap. */
    ef_put_u32(record + GENERATION, ef_slot_generation(1 - slot) + 1);
    ef_put_u32(record + IMAGE_BYTES, image_bytes);
    ef_put_u32(record + IMAGE_CRC, image_crc);
    ef_put_u32(record + RECORD_CRC, ef_crc32(0, record, RECORD_CRC));
    return program(record_offset(slot), (ef_span){record, sizeof record});
}
