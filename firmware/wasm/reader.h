/* Reads WebAssembly's binary encodings. After the first fault, every read returns zero. */
#ifndef EF_WASM_READER_H
#define EF_WASM_READER_H

#include "bytes.h"

#include <stdbool.h>

enum { EF_WASM_I64 = 0x7e, EF_WASM_I32 = 0x7f };

typedef struct {
    ef_span left;
    bool faulty;
} ef_wasm_reader;

/* Marks the reader as faulty unless `condition` holds, and returns `condition`. */
bool ef_wasm_expect(ef_wasm_reader *reader, bool condition);

uint8_t ef_wasm_byte(ef_wasm_reader *reader);
uint32_t ef_wasm_number(ef_wasm_reader *reader);
void ef_wasm_skip_constant(ef_wasm_reader *reader, bool is_64_bit);

/* Reads a value type, which must be i32 or i64. */
uint8_t ef_wasm_type(ef_wasm_reader *reader);

/* Reads a length, and returns a reader of that many bytes. */
ef_wasm_reader ef_wasm_part(ef_wasm_reader *reader);

#endif
