/* Two pseudo-terminals in the place of two UARTs. */
#define _GNU_SOURCE

#include "native.h"
#include "port.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#define READER_WAIT_MS 500
#define LONGEST_SLEEP_MS 100

typedef struct {
    int master;
    uint8_t received[512];
    size_t length;
    size_t next;
    bool blocked;
} terminal;

static terminal terminals[2];

static int open_terminal(const char *label) {
    const int master = posix_openpt(O_RDWR | O_NOCTTY);
    native_require(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0, "posix_openpt");
    /* The slave end is never closed, because the master would then hang up between clients. */
    const int slave = open(ptsname(master), O_RDWR | O_NOCTTY);
    struct termios settings;
    native_require(slave >= 0 && tcgetattr(slave, &settings) == 0, ptsname(master));
    cfmakeraw(&settings);
    native_require(tcsetattr(slave, TCSANOW, &settings) == 0, "tcsetattr");
    native_require(fcntl(master, F_SETFL, O_NONBLOCK) == 0, "fcntl");
    printf("%s (label %s)\n", ptsname(master), label);
    return master;
}

void native_open_wires(void) {
    terminals[EF_WIRE_HOST].master = open_terminal("host");
    terminals[EF_WIRE_SOURCE].master = open_terminal("source");
    fflush(stdout);
}

int ef_port_read(ef_wire wire) {
    terminal *from = &terminals[wire];
    if (from->next == from->length) {
        const ssize_t count = read(from->master, from->received, sizeof from->received);
        if (count <= 0)
            return -1;
        from->length = (size_t)count;
        from->next = 0;
    }
    return from->received[from->next++];
}

/* A record can be longer than the terminal's buffer, so wait for the host to read. After one wait
 * has timed out, drop bytes without waiting until there is room again. */
static size_t send(terminal *to, const uint8_t *bytes, size_t count) {
    struct pollfd room = {.fd = to->master, .events = POLLOUT};
    size_t sent = 0;
    while (sent < count) {
        const ssize_t written = write(to->master, bytes + sent, count - sent);
        if (written > 0)
            sent += (size_t)written;
        else if (to->blocked || errno != EAGAIN || poll(&room, 1, READER_WAIT_MS) == 0)
            break;
    }
    to->blocked = sent < count;
    return sent;
}

size_t ef_port_write(const uint8_t *bytes, size_t count) {
    return send(&terminals[EF_WIRE_HOST], bytes, count);
}

void ef_port_write_source(const uint8_t *bytes, size_t count) {
    send(&terminals[EF_WIRE_SOURCE], bytes, count);
}

void ef_port_idle(void) {
    struct pollfd waits[2];
    for (size_t i = 0; i < 2; i++) {
        if (terminals[i].next < terminals[i].length)
            return;
        waits[i] = (struct pollfd){.fd = terminals[i].master, .events = POLLIN};
    }
    poll(waits, 2, LONGEST_SLEEP_MS);
}
