/*
 * Every frame holds bytes that no key makes, and noise soon does. One of those spoils all that
 * comes with it, before or after, until the wire has been quiet.
 */
#include "typing.h"

#include "port.h"

#include <string.h>

#define QUIET_MS 250u
#define DELETE 0x7f
#define LOWER_CASE 0x20

static const char WORD[] = {'t', 'e', 'x', 't'};

static struct {
    char line[sizeof WORD];
    uint8_t length; /* It stops at its largest value. */
    bool entered;
    bool spoiled;
    bool heard; /* Since the latest look at the clock. */
    uint32_t heard_ms;
} typing;

void ef_typing_take(uint8_t byte) {
    typing.heard = true;
    if (byte == '\r' || byte == '\n') {
        if (typing.length > 0)
            typing.entered =
                typing.length == sizeof WORD && memcmp(typing.line, WORD, sizeof WORD) == 0;
        typing.length = 0;
    } else if (byte == '\b' || byte == DELETE) {
        typing.length -= typing.length > 0;
    } else if (byte >= ' ' && byte < DELETE) {
        if (typing.length < sizeof WORD)
            typing.line[typing.length] = (char)(byte | LOWER_CASE);
        typing.length += typing.length < UINT8_MAX;
    } else {
        typing.spoiled = true;
    }
}

bool ef_typing_asks_for_text(void) {
    if (typing.heard)
        typing.heard_ms = ef_port_milliseconds();
    typing.heard = false;
    if (!(typing.entered || typing.spoiled) || ef_port_milliseconds() - typing.heard_ms < QUIET_MS)
        return false;
    const bool asked = !typing.spoiled;
    if (typing.spoiled)
        typing.length = 0;
    typing.entered = typing.spoiled = false;
    return asked;
}
