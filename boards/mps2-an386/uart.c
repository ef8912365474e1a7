/*
 * Both UARTs are polled. QEMU holds bytes back until they are read, so none is lost while a module
 * runs, and no interrupt disturbs the count of its instructions.
 */
#include "mps2.h"
#include "port.h"

#define BAUD_RATE 115200u

/* Far longer than a character takes: under QEMU, time for a host to empty a full terminal. */
#define TX_POLLS 4000000u

static mps2_uart *const uarts[] = {[EF_WIRE_HOST] = UART0, [EF_WIRE_SOURCE] = UART1};

void mps2_open_uarts(void) {
    for (size_t i = 0; i < 2; i++) {
        uarts[i]->baud_divider = EF_CLOCK_HZ / BAUD_RATE;
        uarts[i]->control = UART_CONTROL_TX | UART_CONTROL_RX | UART_CONTROL_RX_INTERRUPT;
    }
}

int ef_port_read(ef_wire wire) {
    mps2_uart *uart = uarts[wire];
    return uart->state & UART_STATE_RX_FULL ? (int)(uart->data & 0xff) : -1;
}

/* A real UART always drains. QEMU's stops when nobody empties its pseudo-terminal. */
static bool ready_to_send(void) {
    static bool blocked;
    uint32_t polls = blocked ? 1 : TX_POLLS;
    while (polls > 0 && (UART0->state & UART_STATE_TX_FULL))
        polls--;
    blocked = polls == 0;
    return !blocked;
}

size_t ef_port_write(const uint8_t *bytes, size_t count) {
    size_t sent = 0;
    while (sent < count && ready_to_send())
        UART0->data = bytes[sent++];
    return sent;
}

void ef_port_idle(void) {
    __asm volatile("cpsid i" ::: "memory");
    UART0->interrupts = UART_INTERRUPT_RX;
    UART1->interrupts = UART_INTERRUPT_RX;
    NVIC_CLEAR_PENDING = UART_RX_IRQS;
    NVIC_SET_ENABLE = UART_RX_IRQS;
    /* A byte that comes after this test leaves its interrupt pending, which ends the sleep. */
    if (!((UART0->state | UART1->state) & UART_STATE_RX_FULL))
        __asm volatile("dsb\n\twfi" ::: "memory");
    NVIC_CLEAR_ENABLE = UART_RX_IRQS;
    __asm volatile("dsb\n\tisb\n\tcpsie i" ::: "memory");
}
