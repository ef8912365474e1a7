/* A minimal JSON scanner, which splits text at commas and colons. */
#include "storage/json.h"

#include <string.h>

#define NUMBER_LIMIT (INT64_C(100000000) * EF_JSON_ONE)
#define MAX_EXPONENT 1000

static const ef_span NOTHING = {NULL, 0};

static ef_span trimmed(ef_span text) {
    while (text.bytes > 0 && text.start[0] <= ' ')
        text = ef_span_after(text, 1);
    while (text.bytes > 0 && text.start[text.bytes - 1] <= ' ')
        text.bytes--;
    return text;
}

static ef_span inside(ef_span value, char opening, char closing) {
    value = trimmed(value);
    const bool enclosed =
        value.bytes >= 2 && value.start[0] == opening && value.start[value.bytes - 1] == closing;
    return enclosed ? (ef_span){value.start + 1, value.bytes - 2} : NOTHING;
}

/* Cuts off and returns what comes before the first comma or colon that is not nested or quoted. */
static ef_span next_item(ef_span *rest) {
    uint32_t depth = 0;
    bool quoted = false;
    for (uint32_t at = 0; at < rest->bytes; at++) {
        const uint8_t letter = rest->start[at];
        if (quoted) {
            at += letter == '\\';
            quoted = letter != '"';
        } else if (depth == 0 && (letter == ',' || letter == ':')) {
            const ef_span item = {rest->start, at};
            *rest = ef_span_after(*rest, at + 1);
            return trimmed(item);
        } else {
            quoted = letter == '"';
            depth += (letter == '[' || letter == '{') - (letter == ']' || letter == '}');
        }
    }
    const ef_span last = *rest;
    *rest = NOTHING;
    return trimmed(last);
}

ef_span ef_json_member(ef_span object, const char *key) {
    for (ef_span rest = inside(object, '{', '}'); rest.bytes > 0;) {
        const ef_span name = ef_json_string(next_item(&rest));
        const ef_span value = next_item(&rest);
        if (name.bytes == strlen(key) && memcmp(name.start, key, name.bytes) == 0)
            return value;
    }
    return NOTHING;
}

ef_span ef_json_element(ef_span array, uint32_t index) {
    for (ef_span rest = inside(array, '[', ']'); rest.bytes > 0;) {
        const ef_span value = next_item(&rest);
        if (index-- == 0)
            return value;
    }
    return NOTHING;
}

ef_span ef_json_string(ef_span value) {
    return inside(value, '"', '"');
}

static bool skip(ef_span *text, char letter) {
    const bool found = text->bytes > 0 && text->start[0] == letter;
    if (found)
        *text = ef_span_after(*text, 1);
    return found;
}

/* Appends digits to `number` while it is below `limit`, and returns how many it took. */
static int32_t take_digits(ef_span *text, int64_t *number, int64_t limit) {
    int32_t taken = 0;
    for (; text->bytes > 0 && text->start[0] >= '0' && text->start[0] <= '9';
         *text = ef_span_after(*text, 1)) {
        if (*number < limit) {
            *number = *number * 10 + (text->start[0] - '0');
            taken++;
        }
    }
    return taken;
}

bool ef_json_number(ef_span value, int64_t *millionths) {
    const bool negative = skip(&value, '-');
    int64_t digits = 0, exponent = 0;
    if (take_digits(&value, &digits, NUMBER_LIMIT) == 0 || digits >= NUMBER_LIMIT)
        return false;
    int64_t shift = 6 - (skip(&value, '.') ? take_digits(&value, &digits, NUMBER_LIMIT) : 0);
    if (skip(&value, 'e') || skip(&value, 'E')) {
        const bool divides = !skip(&value, '+') && skip(&value, '-');
        take_digits(&value, &exponent, MAX_EXPONENT);
        shift += divides ? -exponent : exponent;
    }
    for (; shift > 0 && digits < NUMBER_LIMIT; shift--)
        digits *= 10;
    for (; shift < 0 && digits > 0; shift++)
        digits /= 10;
    *millionths = negative ? -digits : digits;
    return value.bytes == 0 && digits < NUMBER_LIMIT;
}
