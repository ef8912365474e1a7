/* Both UARTs. Interrupts move bytes between their FIFOs and rings, also while a module runs. */
#include "pico.h"
#include "pins.h"
#include "port.h"

/* One side adds and the other takes. Both counts run on, so the size must be a power of two. */
typedef struct {
    volatile uint8_t *bytes;
    uint32_t size;
    volatile uint32_t added, taken;
} ring;

#define RING(size)                                                                                 \
    { (uint8_t[size]){0}, size, 0, 0 }

typedef struct {
    rp_uart *uart;
    ring received, unsent;
} wire_state;

/* What comes while a window is computed: 2 s of a Cyton, or 1.5 s of 14 channels at 128 Hz. */
#define SOURCE_BYTES (EF_SET_FRONT_END_CYTON ? 16384 : EF_SET_FRONT_END_STREAM ? 8192 : 64)

static wire_state wires[] = {
    [EF_WIRE_HOST] = {UART(HOST_UART), RING(4096), RING(2048)},
    [EF_WIRE_SOURCE] = {UART(SOURCE_UART), RING(SOURCE_BYTES), RING(64)},
};

static uint32_t held(const ring *queue) {
    return queue->added - queue->taken;
}

static bool is_full(const ring *queue) {
    return held(queue) == queue->size;
}

static void add(ring *queue, uint8_t byte) {
    const uint32_t at = queue->added;
    queue->bytes[at & (queue->size - 1)] = byte;
    queue->added = at + 1;
}

static uint8_t take(ring *queue) {
    const uint32_t at = queue->taken;
    const uint8_t byte = queue->bytes[at & (queue->size - 1)];
    queue->taken = at + 1;
    return byte;
}

/* Bytes are left to send only when the FIFO is full, so its interrupt is sure to come. */
static void serve(wire_state *wire) {
    const uint32_t paused = pico_pause_cost();
    rp_uart *uart = wire->uart;
    while (!(uart->flags & UART_RX_EMPTY) && !is_full(&wire->received)) {
        add(&wire->received, (uint8_t)uart->data);
        pico_stirred = true;
    }
    while (held(&wire->unsent) > 0 && !(uart->flags & UART_TX_FULL))
        uart->data = take(&wire->unsent);
    uart->enabled = (is_full(&wire->received) ? 0 : UART_ON_RX | UART_ON_RX_PAUSE) |
                    (held(&wire->unsent) > 0 ? UART_ON_TX : 0);
    pico_resume_cost(paused);
}

static void serve_now(wire_state *wire) {
    pico_mask_interrupts();
    serve(wire);
    pico_unmask_interrupts();
}

void pico_on_host_uart(void) {
    serve(&wires[EF_WIRE_HOST]);
}

void pico_on_source_uart(void) {
    serve(&wires[EF_WIRE_SOURCE]);
}

static void open_uart(unsigned number, uint32_t baud, unsigned tx_pin, unsigned rx_pin) {
    rp_uart *uart = UART(number);
    /* A bit takes 16 periods of the divided clock. Writing `line` makes the divider count. */
    const uint32_t divider_64ths = (4u * EF_CLOCK_HZ + baud / 2) / baud;
    uart->divider = divider_64ths / 64;
    uart->divider_64ths = divider_64ths % 64;
    uart->line = UART_8N1 | UART_FIFOS;
    uart->levels = UART_RX_AT_A_QUARTER;
    uart->enabled = UART_ON_RX | UART_ON_RX_PAUSE;
    pico_connect_pin(tx_pin, FUNCTION_UART);
    pico_connect_pin(rx_pin, FUNCTION_UART);
    uart->control = UART_ENABLE | UART_TX | UART_RX;
    pico_enable_interrupt(IRQ_UART0 + number, PRIORITY_BRIEF);
}

void pico_open_uarts(void) {
    open_uart(HOST_UART, EF_SET_BAUD, EF_SET_HOST_TX_PIN, EF_SET_HOST_RX_PIN);
    open_uart(SOURCE_UART, EF_SET_SOURCE_BAUD, EF_SET_SOURCE_TX_PIN, EF_SET_SOURCE_RX_PIN);
}

int ef_port_read(ef_wire from) {
    wire_state *wire = &wires[from];
    if (held(&wire->received) == 0) {
        pico_feed_watchdog();
        return -1;
    }
    const uint8_t byte = take(&wire->received);
    /* If the ring was full, its interrupt is off. */
    if (held(&wire->received) == wire->received.size - 1)
        serve_now(wire);
    pico_stirred = true;
    return byte;
}

/* A UART drains whether or not anybody listens, so this waits no longer than the bytes take. */
static void send(wire_state *wire, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        while (is_full(&wire->unsent)) {
            pico_mask_interrupts();
            serve(wire);
            if (is_full(&wire->unsent))
                pico_await_interrupt();
            pico_unmask_interrupts();
        }
        add(&wire->unsent, bytes[i]);
    }
    serve_now(wire);
}

size_t ef_port_write(const uint8_t *bytes, size_t count) {
    pico_feed_watchdog();
    send(&wires[EF_WIRE_HOST], bytes, count);
    return count;
}

void ef_port_write_source(const uint8_t *bytes, size_t count) {
    send(&wires[EF_WIRE_SOURCE], bytes, count);
}
