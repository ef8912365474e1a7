/* Walks a module's sections, and checks each entry that wasm3's parser will read. */
#include "wasm/validate_sections.h"

#include "wasm/reader.h"

/* wasm3 checks the magic number and the version itself, and the indices outside code. */
#define HEADER_BYTES 8u

enum { TYPES = 1, IMPORTS, FUNCTIONS, TABLE, MEMORY, GLOBALS, EXPORTS, ELEMENTS = 9, CODE, DATA };
enum { END = 0x0b, I32_CONST = 0x41, I64_CONST = 0x42, FUNCTION_TYPE = 0x60 };

static void expect_byte(ef_wasm_reader *reader, uint8_t byte) {
    ef_wasm_expect(reader, ef_wasm_byte(reader) == byte);
}

static void read_types(ef_wasm_reader *reader, uint32_t most) {
    const uint32_t count = ef_wasm_number(reader);
    ef_wasm_expect(reader, count <= most);
    for (uint32_t i = 0; i < count && !reader->faulty; i++)
        ef_wasm_type(reader);
}

static void read_constant(ef_wasm_reader *reader, uint8_t type) {
    expect_byte(reader, type == EF_WASM_I32 ? I32_CONST : I64_CONST);
    ef_wasm_skip_constant(reader, type == EF_WASM_I64);
    expect_byte(reader, END);
}

static bool read_flag(ef_wasm_reader *reader) {
    const uint8_t flag = ef_wasm_byte(reader);
    return ef_wasm_expect(reader, flag <= 1) && flag;
}

static void read_entry(ef_wasm_reader *reader, uint8_t section) {
    switch (section) {
    case TYPES:
        expect_byte(reader, FUNCTION_TYPE);
        read_types(reader, EF_MAX_PARAMETERS);
        read_types(reader, 1);
        break;
    case IMPORTS:
        ef_wasm_part(reader);
        ef_wasm_part(reader);
        expect_byte(reader, 0); /* Only functions may be imported. */
        ef_wasm_number(reader);
        break;
    case FUNCTIONS:
        ef_wasm_number(reader);
        break;
    case MEMORY:
        if (read_flag(reader))
            ef_wasm_number(reader);
        ef_wasm_number(reader);
        break;
    case GLOBALS: {
        const uint8_t type = ef_wasm_type(reader);
        read_flag(reader);
        read_constant(reader, type);
        break;
    }
    case EXPORTS:
        ef_wasm_part(reader);
        ef_wasm_byte(reader);
        ef_wasm_number(reader);
        break;
    case CODE:
        ef_wasm_expect(reader, ef_wasm_part(reader).left.bytes > 0);
        break;
    case DATA:
        expect_byte(reader, 0); /* The index of the only memory. */
        read_constant(reader, EF_WASM_I32);
        ef_wasm_part(reader);
        break;
    default:
        ef_wasm_expect(reader, false);
    }
}

bool ef_validate_sections(ef_span module) {
    if (module.bytes < HEADER_BYTES)
        return false;
    ef_wasm_reader file = {ef_span_after(module, HEADER_BYTES), false};
    for (uint8_t previous = 0; file.left.bytes > 0;) {
        const uint8_t section = ef_wasm_byte(&file);
        ef_wasm_reader reader = ef_wasm_part(&file);
        ef_wasm_expect(&file, section > previous && section <= DATA);
        previous = section;
        /* Compilers emit these two, but only indirect calls use them, and those are refused. */
        if (section == TABLE || section == ELEMENTS)
            continue;
        const uint32_t count = ef_wasm_number(&reader);
        for (uint32_t i = 0; i < count && !reader.faulty; i++)
            read_entry(&reader, section);
        ef_wasm_expect(&file, !reader.faulty && reader.left.bytes == 0);
    }
    return !file.faulty;
}
