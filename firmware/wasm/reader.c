/* Bounds-checked reads of bytes, LEB128 numbers and types. */
#include "wasm/reader.h"

#define MORE 0x80u

bool ef_wasm_expect(ef_wasm_reader *reader, bool condition) {
    if (!condition) {
        reader->faulty = true;
        reader->left.bytes = 0;
    }
    return condition;
}

uint8_t ef_wasm_byte(ef_wasm_reader *reader) {
    if (!ef_wasm_expect(reader, reader->left.bytes > 0))
        return 0;
    reader->left.bytes--;
    return *reader->left.start++;
}

uint32_t ef_wasm_number(ef_wasm_reader *reader) {
    uint32_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        const uint32_t byte = ef_wasm_byte(reader);
        if (!ef_wasm_expect(reader, shift < 28 || byte < 16))
            return 0;
        number |= (byte & ~MORE) << shift;
        if (!(byte & MORE))
            return number;
    }
}

void ef_wasm_skip_constant(ef_wasm_reader *reader, bool is_64_bit) {
    for (unsigned bytes = 1; ef_wasm_byte(reader) & MORE; bytes++)
        ef_wasm_expect(reader, bytes < (is_64_bit ? 10 : 5));
}

uint8_t ef_wasm_type(ef_wasm_reader *reader) {
    const uint8_t type = ef_wasm_byte(reader);
    ef_wasm_expect(reader, type == EF_WASM_I32 || type == EF_WASM_I64);
    return type;
}

ef_wasm_reader ef_wasm_part(ef_wasm_reader *reader) {
    const uint32_t bytes = ef_wasm_number(reader);
    const bool inside = ef_wasm_expect(reader, bytes <= reader->left.bytes);
    const ef_wasm_reader part = {{reader->left.start, inside ? bytes : 0}, reader->faulty};
    reader->left = ef_span_after(reader->left, part.left.bytes);
    return part;
}
