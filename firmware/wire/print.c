/* Prints numbers and users' names, without printf. */
#include "wire/print.h"

#include "wire/frame.h"

#define MAX_DIGITS 20u

void ef_print(const char *text) {
    while (*text != '\0')
        ef_frame_put_text(*text++);
}

/* The length of the character that `text` starts with, or 0 if it is malformed or a control. */
static uint32_t printable_bytes(ef_span text) {
    const uint8_t lead = text.start[0];
    if (lead < 0xc2 || lead > 0xf4)
        return lead >= ' ' && lead < 0x7f;
    const uint32_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    uint32_t code = lead & (0x7fu >> length);
    for (uint32_t i = 1; i < length; i++) {
        if (i == text.bytes || (text.start[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text.start[i] & 0x3f);
    }
    /* Smaller codes are C1 control characters, or overlong encodings. */
    return code >= (length == 2 ? 0xa0u : length == 3 ? 0x800u : 0x10000u) ? length : 0;
}

/* Prints a JSON escape and returns its length. Only \" and \\ stand for printable characters. */
static uint32_t print_escape(ef_span text) {
    const char letter = text.bytes > 1 ? (char)text.start[1] : '?';
    ef_frame_put_text(letter == '"' || letter == '\\' ? letter : '?');
    const uint32_t length = letter == 'u' ? 6 : 2;
    return length < text.bytes ? length : text.bytes;
}

static uint32_t print_character(ef_span text) {
    const uint32_t length = printable_bytes(text);
    if (length == 0)
        ef_frame_put_text('?');
    for (uint32_t i = 0; i < length; i++)
        ef_frame_put_text((char)text.start[i]);
    return length > 0 ? length : 1;
}

void ef_print_name(ef_span name, bool has_json_escapes) {
    while (name.bytes > 0) {
        const bool escaped = has_json_escapes && name.start[0] == '\\';
        name = ef_span_after(name, escaped ? print_escape(name) : print_character(name));
    }
}

void ef_print_number(int64_t value, unsigned decimals) {
    char digits[MAX_DIGITS];
    unsigned count = 0;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    for (; rest > 0 || count <= decimals; rest /= 10)
        digits[count++] = (char)('0' + rest % 10);
    if (value < 0)
        ef_frame_put_text('-');
    while (count > 0) {
        if (count == decimals)
            ef_frame_put_text('.');
        ef_frame_put_text(digits[--count]);
    }
}
